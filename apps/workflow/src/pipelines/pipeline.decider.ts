import type { PipelineCreated, PipelineEvent } from '@pawl/contracts';
import { accept, type Aggregate, type Decision } from '@pawl/decider';

export interface Pipeline {
  readonly exists: boolean;
  readonly jobIds: ReadonlyMap<string, number>;
  readonly head?: { sha: string; plan: string };
}

export const pipeline: Aggregate<Pipeline, PipelineEvent> = {
  category: 'pipeline',
  initial: { exists: false, jobIds: new Map() },
  evolve(state, event) {
    switch (event.type) {
      case 'PipelineCreated':
        return { ...state, exists: true };
      case 'JobsRegistered':
        return {
          ...state,
          jobIds: new Map([...state.jobIds, ...event.jobs.map(({ name, id }) => [name, id] as const)]),
        };
      case 'PipelineSynced':
        return { ...state, head: { sha: event.sha, plan: event.plan } };
      case 'PipelineDeleted':
        return { ...state, exists: false };
    }
  },
};

export function createPipeline(
  command: Omit<PipelineCreated, 'type'>,
  { exists }: Pipeline,
): Decision<PipelineEvent, never> {
  return exists ? accept() : accept({ type: 'PipelineCreated', ...command });
}

export function deletePipeline(
  { pipelineId }: { pipelineId: number },
  { exists }: Pipeline,
): Decision<PipelineEvent, never> {
  return exists ? accept({ type: 'PipelineDeleted', pipelineId }) : accept();
}

interface AdoptPlan {
  pipelineId: number;
  jobNames: string[];
  /** Given if the plan is that of the branch's head, and so becomes the pipeline's own. */
  head?: { sha: string; plan: string };
  nextJobId: () => number;
}

export function adoptPlan(
  { pipelineId, jobNames, head, nextJobId }: AdoptPlan,
  state: Pipeline,
): Decision<PipelineEvent, never> {
  if (!state.exists) return accept();
  const events: PipelineEvent[] = [];
  const jobs = jobNames.map((name) => ({ id: state.jobIds.get(name) ?? nextJobId(), name }));
  const added = jobs.filter(({ name }) => !state.jobIds.has(name));
  if (added.length > 0) events.push({ type: 'JobsRegistered', pipelineId, jobs: added });
  if (head && (head.plan !== state.head?.plan || head.sha !== state.head.sha)) {
    events.push({ type: 'PipelineSynced', pipelineId, ...head, jobIds: jobs.map(({ id }) => id) });
  }
  return accept(...events);
}
