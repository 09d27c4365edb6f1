import type {
  ConfigParserEvent,
  OfBuild,
  PipelineEvent,
  RunEvent,
  StepEvent,
  StoredEvent,
  TemplateEvent,
} from '@pawl/contracts';

type Known = TemplateEvent | ConfigParserEvent | PipelineEvent | RunEvent | StepEvent;
type Sentences = { [Type in Known['type']]?: (event: Extract<Known, { type: Type }>) => string };

const short = (sha: string): string => sha.slice(0, 8);
const run = ({ runId, pipelineId }: { runId: number; pipelineId: number }): string =>
  `Run ${runId} of pipeline ${pipelineId}`;
const build = ({ buildId, job, runId }: OfBuild): string => `Build ${buildId} (${job}, run ${runId})`;
const listed = (lead: string, items: string[] = []): string => (items.length > 0 ? `${lead} ${items.join(', ')}` : '');

const SENTENCES: Sentences = {
  TemplateVersionPublished: ({ name, version, pipelineId }) =>
    `Template ${name}@${version} was published by pipeline ${pipelineId}`,
  TemplateVersionRemoved: ({ name, version }) => `Template ${name}@${version} was removed`,
  TemplateTagMoved: ({ tag, name, from, to }) =>
    `Tag ${tag} of ${name} was ${from ? `moved from ${from}` : 'set'} to ${to}`,
  TemplateTagRemoved: ({ tag, name, from }) => `Tag ${tag} of ${name}, at ${from}, was removed`,
  TemplateTrustChanged: ({ name, trustedSince }) =>
    `Template ${name} is ${trustedSince ? `trusted since ${trustedSince}` : 'no longer trusted'}`,
  TemplateDeprecationChanged: ({ name, range, message }) =>
    `Template ${name}${range ? `@${range}` : ''} ${message ? `was deprecated: ${message}` : 'is no longer deprecated'}`,
  TemplateTransferred: ({ name, from, to }) => `Template ${name} passed from pipeline ${from} to pipeline ${to}`,
  TemplateRemoved: ({ name }) => `Template ${name} was removed with all of its versions`,
  PipelineCreated: ({ pipelineId, repository }) =>
    `Pipeline ${pipelineId} was created for ${repository.url}#${repository.branch}`,
  PipelineSynced: ({ pipelineId, sha }) => `Pipeline ${pipelineId} took its jobs from commit ${short(sha)}`,
  JobsRegistered: ({ pipelineId, jobs }) =>
    listed(
      `Pipeline ${pipelineId} got the jobs`,
      jobs.map(({ name }) => name),
    ),
  PipelineDeleted: ({ pipelineId }) => `Pipeline ${pipelineId} was deleted`,
  RunRequested: (event) => `${run(event)} was requested from ${event.startFrom}: ${event.causeMessage}`,
  PlanCompiled: (event) =>
    `${run(event)} was compiled${listed(
      ' with',
      event.templates.map(({ requested, version }) => `${requested} as ${version}`),
    )}`,
  PlanRejected: (event) => `${run(event)} could not be compiled: ${event.reason}`,
  RunPlanned: (event) => `${run(event)} got its plan, for commit ${short(event.commit.sha)}`,
  RunStopped: (event) => `${run(event)} was stopped by ${event.by}`,
  RunFinished: (event) => `${run(event)} ended with ${event.status}`,
  JoinAwaited: (event) =>
    `${build(event)} waits for its other parents${listed(
      ', after',
      event.parents.map(({ job }) => job),
    )}`,
  BuildQueued: (event) =>
    `${build(event)} was queued${listed(
      ' after',
      event.parents.map(({ job }) => job),
    )}`,
  BuildStarted: (event) =>
    `${build(event)} started${event.runner ? ` on ${event.runner}` : ''}${listed(' with the secrets', event.secrets)}`,
  BuildFinished: (event) => `${build(event)} ended with ${event.status}${event.message ? `: ${event.message}` : ''}`,
  StepStarted: ({ step, buildId }) => `Step ${step} of build ${buildId} started`,
  StepFinished: ({ step, buildId, code }) => `Step ${step} of build ${buildId} ended with code ${code}`,
};

/** An event as one sentence. A type that has none of its own is spelled out from its name and its plain fields. */
export function describeEvent({ type, data }: StoredEvent): string {
  const sentence = SENTENCES[type as Known['type']]?.(data as never) ?? spelledOut(type, data);
  return sentence.endsWith('.') ? sentence : `${sentence}.`;
}

function spelledOut(type: string, data: object): string {
  const words = (name: string): string => name.replace(/(?<=.)[A-Z]/g, (letter) => ` ${letter.toLowerCase()}`);
  const details = Object.entries(data)
    .filter(([field, value]) => field !== 'type' && typeof value !== 'object' && !String(value).startsWith('sha256:'))
    .map(([field, value]) => `${words(field.replace(/Id$/, ''))} ${value}`);
  return `${words(type)}${listed(':', details)}`;
}
