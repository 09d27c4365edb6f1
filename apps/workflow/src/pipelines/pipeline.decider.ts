import type { PipelineCreated, PipelineEvent, PipelineRole, Repository, StateChange } from '@pawl/contracts';
import { accept, type Aggregate, type Decision, type Refusal, refuse } from '@pawl/decider';

export interface Pipeline {
  readonly exists: boolean;
  readonly repository?: Repository;
  readonly private: boolean;
  readonly settings: Record<string, unknown>;
  readonly roles: ReadonlyMap<string, PipelineRole>;
  readonly jobIds: ReadonlyMap<string, number>;
  readonly head?: { sha: string; plan: string };
  /** The heads of the open pull requests, by number. */
  readonly pullRequests: ReadonlyMap<number, { sha: string; plan: string; jobIds: number[] }>;
  readonly disabled?: StateChange;
  /** By name. */
  readonly disabledJobs: ReadonlyMap<string, StateChange>;
}

function without<Key, Value>(map: ReadonlyMap<Key, Value>, key: Key): Map<Key, Value> {
  const rest = new Map(map);
  rest.delete(key);
  return rest;
}

export const pipeline: Aggregate<Pipeline, PipelineEvent> = {
  category: 'pipeline',
  initial: {
    exists: false,
    private: false,
    settings: {},
    roles: new Map(),
    jobIds: new Map(),
    pullRequests: new Map(),
    disabledJobs: new Map(),
  },
  evolve(state, event) {
    switch (event.type) {
      case 'PipelineCreated':
        return { ...state, exists: true, repository: event.repository, private: event.private };
      case 'PipelineMoved':
        return { ...state, repository: event.repository };
      case 'PipelineVisibilityChanged':
        return { ...state, private: event.private };
      case 'PipelineSettingsChanged':
        return { ...state, settings: event.settings };
      case 'PipelineDisabled':
        return { ...state, disabled: { by: event.by, message: event.message } };
      case 'PipelineEnabled':
        return { ...state, disabled: undefined };
      case 'PipelineDeleted':
        return { ...state, exists: false };
      case 'RoleGranted':
        return { ...state, roles: new Map(state.roles).set(event.username, event.role) };
      case 'RoleRevoked':
        return { ...state, roles: without(state.roles, event.username) };
      case 'JobsRegistered':
        return {
          ...state,
          jobIds: new Map([...state.jobIds, ...event.jobs.map(({ name, id }) => [name, id] as const)]),
        };
      case 'JobDisabled': {
        const { job, by, message } = event;
        return { ...state, disabledJobs: new Map(state.disabledJobs).set(job, { by, message }) };
      }
      case 'JobEnabled':
        return { ...state, disabledJobs: without(state.disabledJobs, event.job) };
      case 'PipelineSynced':
        return { ...state, head: { sha: event.sha, plan: event.plan } };
      case 'PullRequestSynced': {
        const { pullRequest, sha, plan, jobIds } = event;
        return { ...state, pullRequests: new Map(state.pullRequests).set(pullRequest.number, { sha, plan, jobIds }) };
      }
      case 'PullRequestJobsArchived':
        return { ...state, pullRequests: without(state.pullRequests, event.number) };
    }
  },
};

export function createPipeline(
  { creator, ...created }: Omit<PipelineCreated, 'type'> & { creator: { userId: number; username: string } },
  { exists }: Pipeline,
): Decision<PipelineEvent, never> {
  if (exists) return accept();
  const { userId, username } = creator;
  return accept<PipelineEvent>(
    { type: 'PipelineCreated', ...created },
    { type: 'RoleGranted', pipelineId: created.pipelineId, userId, username, role: 'admin' },
  );
}

/** What is absent stays as it is. */
export interface PipelineChanges {
  pipelineId: number;
  move?: { name: string; repository: Repository };
  private?: boolean;
  settings?: Record<string, unknown>;
  switchTo?: StateChange & { enabled: boolean };
}

const differ = (one: unknown, other: unknown): boolean => JSON.stringify(one) !== JSON.stringify(other);

export function changePipeline(
  { pipelineId, move, switchTo, ...changes }: PipelineChanges,
  state: Pipeline,
): Decision<PipelineEvent, Refusal<'pipeline-unknown'>> {
  if (!state.exists) return refuse('pipeline-unknown');
  const events: PipelineEvent[] = [];
  if (move && differ(move.repository, state.repository)) events.push({ type: 'PipelineMoved', pipelineId, ...move });
  if (changes.private !== undefined && changes.private !== state.private)
    events.push({ type: 'PipelineVisibilityChanged', pipelineId, private: changes.private });
  const settings = { ...state.settings, ...changes.settings };
  if (differ(settings, state.settings)) events.push({ type: 'PipelineSettingsChanged', pipelineId, settings });
  if (switchTo && isNews(switchTo, state.disabled)) {
    const { enabled, ...change } = switchTo;
    events.push({ type: enabled ? 'PipelineEnabled' : 'PipelineDisabled', pipelineId, ...change });
  }
  return accept(...events);
}

/** Disabling again counts if it gives another reason. */
export function isNews({ enabled, message }: StateChange & { enabled: boolean }, disabled?: StateChange): boolean {
  if (enabled) return disabled !== undefined;
  return !disabled || (message !== undefined && message !== disabled.message);
}

export function deletePipeline(
  { pipelineId }: { pipelineId: number },
  { exists }: Pipeline,
): Decision<PipelineEvent, never> {
  return exists ? accept({ type: 'PipelineDeleted', pipelineId }) : accept();
}
