import type { FinalRunStatus, FinalStatus, OfBuild, RunEvent, RunRequested } from '@pawl/contracts';
import type { Aggregate } from '@pawl/decider';

export interface RunState {
  readonly request: RunRequested;
  /** The digest of the plan. */
  readonly plan?: string;
  readonly stopped: boolean;
  readonly result?: FinalRunStatus;
}

export interface BuildState {
  readonly identity: OfBuild;
  readonly started: boolean;
  readonly lease?: number;
  readonly unstable: boolean;
  readonly result?: FinalStatus;
}

/** A run and its restarts. They are one stream, so that a join is decided in one place. */
export interface RunGroup {
  readonly runs: ReadonlyMap<number, RunState>;
  readonly builds: ReadonlyMap<number, BuildState>;
  /** Build ids in the order in which they ended. */
  readonly ended: readonly number[];
}

function changed<T>(map: ReadonlyMap<number, T>, id: number, changes: Partial<T>): ReadonlyMap<number, T> {
  return new Map(map).set(id, { ...map.get(id), ...changes } as T);
}

function evolve(group: RunGroup, event: RunEvent): RunGroup {
  const run = (changes: Partial<RunState>): RunGroup => ({ ...group, runs: changed(group.runs, event.runId, changes) });
  const build = (id: number, changes: Partial<BuildState>): RunGroup => ({
    ...group,
    builds: changed(group.builds, id, changes),
  });
  switch (event.type) {
    case 'RunRequested':
      return run({ request: event, stopped: false });
    case 'RunPlanned':
      return run({ plan: event.plan });
    case 'RunStopped':
      return run({ stopped: true });
    case 'RunFinished':
      return run({ result: event.status });
    case 'BuildQueued': {
      const { runId, pipelineId, buildId, jobId, job } = event;
      return build(buildId, { identity: { runId, pipelineId, buildId, jobId, job }, started: false, unstable: false });
    }
    case 'BuildStarted':
      return build(event.buildId, { started: true, lease: event.lease });
    case 'BuildMarkedUnstable':
      return build(event.buildId, { unstable: true });
    case 'BuildFinished':
      return { ...build(event.buildId, { result: event.status }), ended: [...group.ended, event.buildId] };
    default:
      return group;
  }
}

export const runGroup: Aggregate<RunGroup, RunEvent> = {
  category: 'runs',
  initial: { runs: new Map(), builds: new Map(), ended: [] },
  evolve,
};

export function buildsOfRun(group: RunGroup, runId: number): BuildState[] {
  return [...group.builds.values()].filter(({ identity }) => identity.runId === runId);
}
