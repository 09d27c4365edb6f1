import type { PipelineEvent, PipelineSynced, PullRequestSummary, StateChange } from '@pawl/contracts';
import { accept, type Decision, type Refusal, refuse } from '@pawl/decider';
import { isNews, type Pipeline } from './pipeline.decider';

export const DISABLED_BY_DEFAULT = 'screwdriver.cd/jobDisabledByDefault';

export const pullRequestJobName = (number: number, job: string): string => `PR-${number}:${job}`;

/** The name that the plan has for a job. */
export const plannedNameOf = (job: string): string => job.replace(/^PR-\d+:/, '');

interface Jobs {
  pipelineId: number;
  jobNames: readonly string[];
  nextJobId: () => number;
}

interface Registration {
  events: PipelineEvent[];
  added: { id: number; name: string }[];
  jobIds: number[];
}

function register({ pipelineId, jobNames, nextJobId }: Jobs, state: Pipeline): Registration {
  const jobs = jobNames.map((name) => ({ id: state.jobIds.get(name) ?? nextJobId(), name }));
  const added = jobs.filter(({ name }) => !state.jobIds.has(name));
  const events: PipelineEvent[] = added.length > 0 ? [{ type: 'JobsRegistered', pipelineId, jobs: added }] : [];
  return { events, added, jobIds: jobs.map(({ id }) => id) };
}

interface AdoptPlan extends Jobs {
  /** Those of the jobs that are switched off when they first appear. */
  disabledByDefault?: readonly string[];
  /** Given if the plan is that of the branch's head, and so becomes the pipeline's own. */
  head?: Pick<PipelineSynced, 'sha' | 'plan' | 'source' | 'templates'>;
}

export function adoptPlan(command: AdoptPlan, state: Pipeline): Decision<PipelineEvent, never> {
  if (!state.exists) return accept();
  const { pipelineId, head, disabledByDefault = [] } = command;
  const { events, added, jobIds } = register(command, state);
  for (const { id: jobId, name: job } of added.filter(({ name }) => disabledByDefault.includes(name)))
    events.push({ type: 'JobDisabled', pipelineId, jobId, job, by: 'system', message: DISABLED_BY_DEFAULT });
  if (head && (head.plan !== state.head?.plan || head.sha !== state.head.sha))
    events.push({ type: 'PipelineSynced', pipelineId, ...head, jobIds });
  return accept(...events);
}

export function adoptPullRequest(
  { pullRequest, sha, plan, ...command }: Jobs & { pullRequest: PullRequestSummary; sha: string; plan: string },
  state: Pipeline,
): Decision<PipelineEvent, never> {
  if (!state.exists) return accept();
  const jobNames = command.jobNames.map((name) => pullRequestJobName(pullRequest.number, name));
  const { events, jobIds } = register({ ...command, jobNames }, state);
  const known = state.pullRequests.get(pullRequest.number);
  if (known?.sha !== sha || known.plan !== plan || jobIds.some((id) => !known.jobIds.includes(id)))
    events.push({ type: 'PullRequestSynced', pipelineId: command.pipelineId, pullRequest, sha, plan, jobIds });
  return accept(...events);
}

export function closePullRequest(
  command: { pipelineId: number; number: number },
  { exists, pullRequests }: Pipeline,
): Decision<PipelineEvent, never> {
  return exists && pullRequests.has(command.number)
    ? accept({ type: 'PullRequestJobsArchived', ...command })
    : accept();
}

export function switchJob(
  { pipelineId, job, ...switchTo }: StateChange & { pipelineId: number; job: string; enabled: boolean },
  state: Pipeline,
): Decision<PipelineEvent, Refusal<'job-unknown'>> {
  const jobId = state.jobIds.get(job);
  if (!state.exists || jobId === undefined) return refuse('job-unknown');
  if (!isNews(switchTo, state.disabledJobs.get(job))) return accept();
  const { enabled, ...change } = switchTo;
  return accept({ type: enabled ? 'JobEnabled' : 'JobDisabled', pipelineId, jobId, job, ...change });
}
