import {
  type Parameter,
  type Path,
  type Pipeline,
  type PipelineTemplate,
  own,
  quote,
  type Report,
  type Stage,
} from '@pawl/config-schema';
import { checkAnnotations } from './check-annotations';
import { type Draft, draftOf, type Layer, type ResolvedTemplate, type Site, siteIn } from './layer';
import { override } from './overlay';
import { templateVariables } from './template-resolver';

export interface StageOutline extends Pick<Layer, 'path' | 'source'> {
  stage: Stage;
}

/** A pipeline once its pipeline template, if it has one, is merged in. */
export interface Outline extends Pick<Pipeline, 'annotations' | 'cache' | 'parameters' | 'subscribe'> {
  shared: Draft;
  jobs: Map<string, Draft>;
  stages: Map<string, StageOutline>;
}

const CUSTOMIZABLE = ['image', 'environment', 'settings', 'requires', 'annotations', 'sourcePaths'];

/** `root` is where the pipeline is written in its file. */
export function outlineOf(pipeline: Pipeline, root: Path = []): Outline {
  const { annotations, cache, parameters, subscribe, shared = {}, jobs = {}, stages = {} } = pipeline;
  return {
    annotations,
    cache,
    parameters,
    subscribe,
    shared: draftOf({ config: shared, path: [...root, 'shared'], source: 'file' }),
    jobs: new Map(
      Object.entries(jobs).map(([name, config]) => [
        name,
        draftOf({ config, path: [...root, 'jobs', name], source: 'file' }),
      ]),
    ),
    stages: new Map(
      Object.entries(stages).map(([name, stage]) => [name, { stage, path: [...root, 'stages', name], source: 'file' }]),
    ),
  };
}

/** From the top: the user's job, the user's `shared`, the template's job. */
export function withPipelineTemplate(user: Outline, template: ResolvedTemplate, report: Report): Outline {
  const { config } = template.content as PipelineTemplate;
  const origin = { path: ['template'], source: template };

  const jobs = new Map<string, Draft>();
  for (const [name, job] of Object.entries(config.jobs))
    jobs.set(name, override(draftOf({ config: job, ...origin }), user.shared));
  for (const [name, job] of user.jobs) {
    const inherited = jobs.get(name);
    if (inherited) checkCustomization(name, job, template, report);
    else if (user.shared.config.requires && !job.config.requires) {
      const message = `"requires" of "shared" reaches only the template's jobs, not job ${quote(name)}`;
      report.warning('ignored-key', ['shared', 'requires'], message, { onKey: true, help: 'give that job its own' });
    }
    jobs.set(name, inherited ? override(inherited, job) : job);
  }

  const kept = Object.entries(config.annotations ?? {}).filter(([name]) => own(user.annotations, name) === undefined);
  checkAnnotations('pipeline', Object.fromEntries(kept), (): Site => siteIn({ config: {}, ...origin }), report);

  const { requires, ...sharedByAll } = user.shared.config;
  const variables = draftOf({
    config: { environment: templateVariables('SD_PIPELINE_TEMPLATE', template, template.name) },
    ...origin,
  });
  const stages = Object.entries(config.stages ?? {}).map(([name, stage]) => [name, { stage, ...origin }] as const);
  return {
    jobs,
    shared: override(variables, draftOf({ config: sharedByAll, path: ['shared'], source: 'file' })),
    stages: new Map([...stages, ...user.stages]),
    annotations: { ...config.annotations, ...user.annotations },
    parameters: mergeParameters(config.parameters, user.parameters),
    cache: (config.cache ?? user.cache) && {
      ...config.cache,
      ...user.cache,
      job: { ...config.cache?.job, ...user.cache?.job },
    },
    subscribe: mergeSubscriptions(config.subscribe, user.subscribe),
  };
}

function checkCustomization(name: string, job: Draft, template: ResolvedTemplate, report: Report): void {
  for (const field of Object.keys(job.config).filter((each) => !CUSTOMIZABLE.includes(each))) {
    const message = `job ${quote(name)} belongs to the pipeline template, so its "${field}" cannot be changed`;
    report.error('not-customizable', ['jobs', name, field], message, {
      onKey: true,
      note: `defined by ${template.name}@${template.version}`,
      help: `only ${CUSTOMIZABLE.join(', ')} can be; a job with another name can have any key`,
    });
  }
}

const inFull = (parameter: Parameter): Exclude<Parameter, string | string[]> =>
  typeof parameter === 'string' || Array.isArray(parameter) ? { value: parameter } : parameter;

/** An overridden parameter keeps the template's description. */
function mergeParameters(
  inherited: Record<string, Parameter> = {},
  given: Record<string, Parameter> = {},
): Record<string, Parameter> {
  const overridden = Object.entries(given).map(([name, parameter]) => {
    const { description } = inFull(own(inherited, name) ?? '');
    return [name, description === undefined ? parameter : { description, ...inFull(parameter) }] as const;
  });
  return { ...inherited, ...Object.fromEntries(overridden) };
}

function mergeSubscriptions(inherited: Pipeline['subscribe'], given: Pipeline['subscribe']): Pipeline['subscribe'] {
  if (!given?.scmUrls?.length) return inherited;
  const urlsOf = (entry: object): string => Object.keys(entry).join(' ');
  const replaced = new Set(given.scmUrls.map(urlsOf));
  return { scmUrls: [...(inherited?.scmUrls ?? []).filter((entry) => !replaced.has(urlsOf(entry))), ...given.scmUrls] };
}
