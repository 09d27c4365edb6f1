import {
  type Job,
  type JobTemplate,
  listOfOneOrMany,
  type Locator,
  own,
  type Path,
  type Pipeline,
} from '@pawl/config-schema';
import type { ExplainedValue, JobExplanation, ValueOrigin, PlannedJob } from '@pawl/contracts';
import { isDeepStrictEqual } from 'node:util';
import { originInFile } from '../origin-in-file';
import type { PublishedTemplate, TemplateCatalog } from '../template-catalog';
import type { TemplatedDraft } from './job-templates';
import { commandOf, draftOf, isLocked, labelOf, type Layer, nameOf, type ResolvedTemplate, type Step } from './layer';

interface Sources {
  file: Locator;
  catalog: TemplateCatalog;
  pipeline: Pipeline;
  template?: ResolvedTemplate;
}

const WHOLE = ['description', 'requires', 'blockedBy', 'freezeWindows', 'provider'] as const;
const MAPS = ['environment', 'matrix', 'annotations', 'settings', 'parameters'] as const;
const UNIONS = ['secrets', 'sourcePaths'] as const;

export async function explainJobs(
  jobs: PlannedJob[],
  drafts: ReadonlyMap<string, TemplatedDraft>,
  sources: Sources,
): Promise<JobExplanation[]> {
  const lineages = new Map<ResolvedTemplate, PublishedTemplate[]>();
  for (const { template } of drafts.values()) {
    if (!template || lineages.has(template)) continue;
    const { ancestors = [] } = template.content as JobTemplate;
    const found = await Promise.all(
      ancestors.map(({ name, version }) => sources.catalog.resolve('job', name, version)),
    );
    lineages.set(
      template,
      found.filter((each) => each !== undefined),
    );
  }
  return jobs.map((job) => new JobExplainer(job, drafts.get(job.name) as TemplatedDraft, lineages, sources).explain());
}

class JobExplainer {
  constructor(
    private readonly job: PlannedJob,
    private readonly draft: TemplatedDraft,
    private readonly lineages: ReadonlyMap<ResolvedTemplate, PublishedTemplate[]>,
    private readonly sources: Sources,
  ) {}

  explain(): JobExplanation {
    const { config, steps = [] } = this.draft;
    const values = [
      this.image(),
      ...steps.map((step, position) => this.step(step, position)),
      ...MAPS.flatMap((field) =>
        Object.entries(config[field] ?? {}).map(([name, value]) =>
          this.trace({ field, name, value }, [field, name], (layer) => own<unknown>(layer[field], name)),
        ),
      ),
      ...UNIONS.flatMap((field) => listOfOneOrMany(config[field]).map((value) => this.member(field, value))),
      ...WHOLE.filter((field) => config[field] !== undefined).map((field) =>
        this.trace({ field, value: config[field] }, [field], (layer) => layer[field]),
      ),
      ...this.cache(),
    ];
    return { name: this.job.name, values };
  }

  private image(): ExplainedValue {
    const images = [...new Set(this.job.variants.map(({ image }) => image))];
    const value = images.length === 1 ? images[0] : images;
    const written = this.draft.layers.findLast(({ config }) => config.image)?.config.image;
    const traced = this.trace({ field: 'image', value: written }, ['image'], ({ image }) => image);
    return { ...traced, value, ...(written !== value && { note: `written as ${written}` }) };
  }

  private step(step: Step, position: number): ExplainedValue {
    const originOf = (of: Step): ValueOrigin => {
      const commandIn = (config: Job): unknown =>
        draftOf({ ...of.layer, config }).steps?.some(
          (each) => each.name === of.name && commandOf(each) === commandOf(of),
        );
      return this.origin(of.layer, ['steps', of.index], commandIn);
    };
    return {
      field: 'steps',
      name: nameOf(step, position),
      value: commandOf(step),
      origin: originOf(step),
      overrode: step.replaced ? [{ value: commandOf(step.replaced), origin: originOf(step.replaced) }] : [],
      ...(isLocked(step) && { note: 'locked' }),
    };
  }

  private member(field: (typeof UNIONS)[number], value: string): ExplainedValue {
    const indexIn = (config: Job): number => listOfOneOrMany(config[field]).indexOf(value);
    const layer = this.draft.layers.find(({ config }) => indexIn(config) >= 0) as Layer;
    const origin = this.origin(layer, [field, indexIn(layer.config)], (config) => indexIn(config) >= 0);
    return { field, value, origin, overrode: [] };
  }

  private cache(): ExplainedValue[] {
    const { file, pipeline, template } = this.sources;
    return Object.entries(this.job.variants[0].cache ?? {})
      .filter(([, value]) => value.length > 0)
      .map(([name, value]) => {
        const path = name === 'job' ? ['cache', name, this.job.name] : ['cache', name];
        const inFile = name === 'job' ? own(pipeline.cache?.job, this.job.name) : own<unknown>(pipeline.cache, name);
        const origin: ValueOrigin =
          inFile || !template ? originInFile(file, path) : { kind: 'template', template: labelOf(template) };
        return { field: 'cache', name, value, origin, overrode: [] };
      });
  }

  /** The highest layer that has the value gave it, and overrode those below. */
  private trace(
    explained: Pick<ExplainedValue, 'field' | 'name' | 'value'>,
    path: Path,
    pick: (config: Job) => unknown,
  ): ExplainedValue {
    const { layers } = this.draft;
    // With a pipeline template, the user's `shared` is both below and above the template's job.
    const givers = layers.filter(
      (layer, index) =>
        pick(layer.config) !== undefined &&
        !(
          layer.source === 'file' &&
          layers.slice(index + 1).some((above) => isDeepStrictEqual(above.path, layer.path) && above.source === 'file')
        ),
    );
    const exact = givers.findLastIndex(({ config }) => pick(config) === explained.value);
    const [winner, ...overrode] = givers
      .slice(0, exact < 0 ? undefined : exact + 1)
      .reverse()
      .map((layer) => ({ value: pick(layer.config), origin: this.origin(layer, path, pick) }));
    return { ...explained, origin: winner?.origin ?? { kind: 'default' }, overrode };
  }

  /** A composed template's value is credited to the oldest ancestor that passed it down unchanged. */
  private origin({ source, path, config }: Layer, inner: Path, pick: (config: Job) => unknown): ValueOrigin {
    if (source === 'default') return { kind: 'default' };
    if (source === 'file') return originInFile(this.sources.file, [...path, ...inner]);
    let giver: PublishedTemplate = source;
    for (const ancestor of this.lineages.get(source) ?? []) {
      if (!isDeepStrictEqual(pick((ancestor.content as JobTemplate).config), pick(config))) break;
      giver = ancestor;
    }
    return { kind: 'template', template: labelOf(giver), ...(giver !== source && { via: labelOf(source) }) };
  }
}
