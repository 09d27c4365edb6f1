import {
  type Diagnostic,
  hasErrors,
  type Job,
  type JobTemplate,
  pipelineSchema,
  qualifiedName,
  type SourceFile,
  splitName,
  YamlFile,
} from '@pawl/config-schema';
import {
  isTeardownStep,
  type JobVariant,
  type Plan,
  type PlannedJob,
  type PlannedStep,
  type TemplateUse,
  type WorkflowGraph,
} from '@pawl/contracts';
import type { PublishedTemplate, TemplateCatalog } from './template-catalog';

export interface Compilation {
  /** Absent if there are errors. */
  plan?: Plan;
  diagnostics: Diagnostic[];
}

export async function compilePipeline(source: SourceFile, catalog: TemplateCatalog): Promise<Compilation> {
  const file = new YamlFile(source);
  const { diagnostics } = file;
  const pipeline = file.read(pipelineSchema);
  if (!pipeline) return { diagnostics };

  const jobs: PlannedJob[] = [];
  const templates: TemplateUse[] = [];
  for (const [name, own] of Object.entries(pipeline.jobs)) {
    let job = overlay(pipeline.shared ?? {}, own);
    const requested = job.template;
    if (requested !== undefined) {
      const [templateName = '', versionOrTag] = requested.split('@');
      const template = await catalog.resolve('job', qualifiedName({ name: templateName }), versionOrTag);
      if (!template) {
        file.report('error', 'unknown-template', `template ${requested} does not exist`, ['jobs', name, 'template']);
        continue;
      }
      job = applyTemplate(template, job);
      templates.push({
        kind: 'job',
        requested,
        name: template.name,
        version: template.version,
        digest: template.digest,
        jobs: [name],
      });
    }
    if (!job.image || !job.steps?.length)
      file.report('error', 'incomplete-job', `job "${name}" needs an image and steps`, ['jobs', name]);
    jobs.push({ name, variants: [variantOf(job)] });
  }
  if (hasErrors(diagnostics)) return { diagnostics };
  const annotations = pipeline.annotations ?? {};
  return {
    diagnostics,
    plan: { dialect: 'screwdriver', jobs, graph: graphOf(jobs), annotations, parameters: {}, templates },
  };
}

function overlay(under: Job, over: Job): Job {
  return {
    ...under,
    ...over,
    annotations: { ...under.annotations, ...over.annotations },
    environment: { ...under.environment, ...over.environment },
    settings: { ...under.settings, ...over.settings },
    secrets: [...new Set([...(under.secrets ?? []), ...(over.secrets ?? [])])],
  };
}

function applyTemplate({ name: qualified, version, content }: PublishedTemplate, job: Job): Job {
  const { config } = content as JobTemplate;
  const { namespace, name } = splitName(qualified);
  const own = commandsOf(job);
  const named = (wanted: string): PlannedStep[] => own.filter((step) => step.name === wanted);
  const wrapped = commandsOf(config).flatMap((step) => [
    ...named(`pre${step.name}`),
    named(step.name)[0] ?? step,
    ...named(`post${step.name}`),
  ]);
  const steps = [...wrapped, ...own.filter((step) => isTeardownStep(step.name) && !wrapped.includes(step))];
  const environment = {
    ...config.environment,
    SD_TEMPLATE_FULLNAME: qualified.replace(/^default\//, ''),
    SD_TEMPLATE_NAME: name,
    SD_TEMPLATE_NAMESPACE: namespace,
    SD_TEMPLATE_VERSION: version,
  };
  return { ...overlay({ ...config, environment }, job), steps: steps.map((step) => ({ [step.name]: step.command })) };
}

function commandsOf({ steps = [] }: Job): PlannedStep[] {
  return steps.flatMap((step, index) =>
    typeof step === 'string'
      ? { name: `step-${index + 1}`, command: step }
      : Object.entries(step).map(([name, command]) => ({ name, command })),
  );
}

function variantOf(job: Job): JobVariant {
  const { image = '', annotations = {}, settings = {}, secrets = [], description, requires } = job;
  const environment = Object.fromEntries(
    Object.entries(job.environment ?? {}).map(([name, value]) => [
      name,
      typeof value === 'string' ? value : JSON.stringify(value),
    ]),
  );
  return {
    annotations,
    commands: commandsOf(job),
    environment,
    image,
    secrets,
    settings,
    description,
    requires: typeof requires === 'string' ? [requires] : requires,
  };
}

function graphOf(jobs: PlannedJob[]): WorkflowGraph {
  const edges = jobs.flatMap(({ name: dest, variants: [{ requires = [] }] }) =>
    requires.map((required) => {
      if (!required.startsWith('~')) return { src: required, dest, join: true };
      return { src: /^~(pr|commit|tag|release)(:|$)/.test(required) ? required : required.slice(1), dest };
    }),
  );
  const names = new Set(['~pr', '~commit', ...jobs.map(({ name }) => name), ...edges.map(({ src }) => src)]);
  return { nodes: [...names].map((name) => ({ name })), edges };
}
