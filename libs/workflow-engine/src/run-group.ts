import type {
  BuildFinished,
  BuildQueued,
  FinalRunStatus,
  FinalStatus,
  GateVerdict,
  LockReleased,
  OfBuild,
  OfRun,
  RunEvent,
  RunPlanned,
  RunRequested,
  SkipReason,
  StartRule,
} from '@pawl/contracts';
import type { Aggregate } from '@pawl/decider';
import { jobKey } from './names';

/** The claim that a build makes on the gate for its job. A running build names its further ones itself. */
export const JOB_CLAIM = '';

export interface RunState {
  readonly id: number;
  readonly request: RunRequested;
  /** The start or restart that it goes back to through remote triggers; itself, if it is one. */
  readonly wave: number;
  /** The number of those triggers. */
  readonly depth: number;
  readonly planned?: RunPlanned;
  readonly rejection?: string;
  /** The remote results that came before its plan. */
  readonly early: readonly OfBuild[];
  readonly skipped: ReadonlyMap<string, SkipReason>;
  /** The number of its builds that have been queued and have not ended. */
  readonly active: number;
  readonly approved: boolean;
  readonly stoppedBy?: string;
  readonly result?: FinalRunStatus;
  readonly skipMessage?: string;
}

/** A job in one run: a join that waits, or the job's builds. */
export interface JobState {
  /** That of its first build. */
  readonly identity: OfBuild;
  /** Absent while it waits. */
  readonly rule?: StartRule;
  /** While it waits, those found so far. */
  readonly parents: readonly OfBuild[];
  readonly buildIds: readonly number[];
  readonly size: number;
  readonly result?: FinalStatus;
  /** Counts the ends within the group. */
  readonly endOrder?: number;
}

export interface BuildState {
  readonly identity: OfBuild;
  readonly queued: BuildQueued;
  readonly claims: ReadonlyMap<string, GateVerdict | 'timed-out'>;
  readonly started: boolean;
  readonly lease?: number;
  readonly unstable: boolean;
  /** What an executor outside Pawl last said of its own queue. */
  readonly reportedStatus?: 'BLOCKED' | 'FROZEN';
  readonly result?: FinalStatus;
  readonly endOrder?: number;
}

/** A run, its restarts and the runs that they trigger. They are one stream, so that a join is decided in one place. */
export interface RunGroup {
  readonly runs: ReadonlyMap<number, RunState>;
  /** By `jobKey`, oldest first. */
  readonly jobs: ReadonlyMap<string, readonly JobState[]>;
  readonly builds: ReadonlyMap<number, BuildState>;
  readonly ends: number;
}

/** A copy whose maps may be written. Their values are still shared, and so are replaced whole. */
export interface WorkingGroup extends RunGroup {
  runs: Map<number, RunState>;
  jobs: Map<string, readonly JobState[]>;
  builds: Map<number, BuildState>;
  ends: number;
}

export function workingCopy({ runs, jobs, builds, ends }: RunGroup): WorkingGroup {
  return { runs: new Map(runs), jobs: new Map(jobs), builds: new Map(builds), ends };
}

export const runGroup: Aggregate<RunGroup, RunEvent> = {
  category: 'runs',
  initial: { runs: new Map(), jobs: new Map(), builds: new Map(), ends: 0 },
  evolve(group, event) {
    const copy = workingCopy(group);
    apply(copy, event);
    return copy;
  },
};

export const runOf = (group: RunGroup, { runId }: { runId: number }): RunState => group.runs.get(runId) as RunState;

export function jobOf(group: RunGroup, where: OfRun & { job: string }): JobState | undefined {
  return group.jobs.get(jobKey(where))?.findLast(({ identity }) => identity.runId === where.runId);
}

export const isActive = ({ rule, result }: JobState): boolean => rule !== undefined && result === undefined;

export function identityOf({ runId, pipelineId, buildId, jobId, job }: OfBuild): OfBuild {
  return { runId, pipelineId, buildId, jobId, job };
}

export function buildsOfRun(group: RunGroup, runId: number): BuildState[] {
  return [...group.builds.values()].filter(({ identity }) => identity.runId === runId);
}

export function verdictOf(build: BuildState | undefined, claim = JOB_CLAIM): GateVerdict | undefined {
  const verdict = build?.claims.get(claim);
  return verdict === 'timed-out' ? undefined : verdict;
}

export function apply(group: WorkingGroup, event: RunEvent): void {
  const run = runOf(group, event);
  const changeRun = (changes: Partial<RunState>): void => void group.runs.set(run.id, { ...run, ...changes });
  switch (event.type) {
    case 'RunRequested':
      return void group.runs.set(event.runId, newRun(group, event));
    case 'RunPlanned':
      return changeRun({ planned: event });
    case 'RunRejected':
      return changeRun({ rejection: event.reason });
    case 'RunTriggered':
      return changeRun(run.planned ? {} : { early: [...run.early, event.by] });
    case 'RunApproved':
      return changeRun({ approved: true });
    case 'RunStopped':
      return changeRun({ stoppedBy: event.by });
    case 'RunFinished':
      return changeRun({ result: event.status, skipMessage: event.message });
    case 'RunResumed':
      return changeRun({ result: undefined, skipMessage: undefined });
    case 'JobSkipped':
      return changeRun({ skipped: new Map(run.skipped).set(event.job, event.reason) });
    case 'TriggerChainCut':
      return;
    case 'JoinAwaited': {
      const found = [...(jobOf(group, event)?.parents ?? []), ...event.parents];
      const parents = [...new Map(found.map((parent) => [jobKey(parent), parent])).values()];
      return putJob(group, event, { identity: identityOf(event), parents, buildIds: [], size: 0 });
    }
    case 'JoinDropped':
      return putJob(group, event, undefined);
    case 'BuildQueued':
      changeRun({ active: run.active + 1 });
      return queue(group, event);
    case 'GateDecided':
      return changeBuild(group, event, ({ claims }) => ({
        claims: new Map(claims).set(event.claim ?? JOB_CLAIM, event.verdict),
      }));
    case 'LockReleased':
      return changeBuild(group, event, (build) => ({ claims: claimsAfter(event, build) }));
    case 'BuildStarted':
      return changeBuild(group, event, () => ({ started: true, lease: event.lease, reportedStatus: undefined }));
    case 'BuildMarkedUnstable':
      return changeBuild(group, event, () => ({ unstable: true }));
    case 'BuildAnnotated':
      return changeBuild(group, event, ({ reportedStatus }) => ({ reportedStatus: event.status ?? reportedStatus }));
    case 'BuildFinished':
      changeRun({ active: run.active - 1 });
      return finish(group, event);
  }
}

function newRun(group: RunGroup, request: RunRequested): RunState {
  const parent = group.runs.get(request.parentRunId ?? NaN);
  const trigger = request.origin === 'remote' ? parent : undefined;
  return {
    id: request.runId,
    request,
    wave: trigger?.wave ?? request.runId,
    depth: trigger ? trigger.depth + 1 : 0,
    early: [],
    skipped: new Map(),
    active: 0,
    // An approval is for a commit.
    approved: parent?.approved === true && request.sha !== undefined && request.sha === parent.planned?.commit.sha,
  };
}

function putJob(group: WorkingGroup, where: OfBuild, job: JobState | undefined): void {
  const all = group.jobs.get(jobKey(where)) ?? [];
  const index = all.findLastIndex(({ identity }) => identity.runId === where.runId);
  group.jobs.set(jobKey(where), all.toSpliced(index < 0 ? all.length : index, 1, ...(job ? [job] : [])));
}

function changeBuild(
  group: WorkingGroup,
  { buildId }: OfBuild,
  changes: (build: BuildState) => Partial<BuildState>,
): void {
  const build = group.builds.get(buildId) as BuildState;
  group.builds.set(buildId, { ...build, ...changes(build) });
}

function queue(group: WorkingGroup, queued: BuildQueued): void {
  const { buildId, rule, parents, variants = 1, gate } = queued;
  const identity = identityOf(queued);
  const claims = new Map(gate ? [[JOB_CLAIM, gate]] : []);
  group.builds.set(buildId, { identity, queued, claims, started: false, unstable: false });
  const job = jobOf(group, queued);
  const buildIds = [...(job?.buildIds ?? []), buildId];
  putJob(group, queued, { identity: job?.identity ?? identity, rule, parents, buildIds, size: variants });
}

const WORST_FIRST: readonly FinalStatus[] = ['FAILURE', 'ABORTED', 'UNSTABLE', 'COLLAPSED', 'SUCCESS'];

function finish(group: WorkingGroup, event: BuildFinished): void {
  const endOrder = (group.ends += 1);
  changeBuild(group, event, () => ({ result: event.status, endOrder }));
  const job = jobOf(group, event) as JobState;
  const results = job.buildIds.flatMap((id) => group.builds.get(id)?.result ?? []);
  if (results.length < job.size) return;
  putJob(group, event, { ...job, result: WORST_FIRST.find((status) => results.includes(status)), endOrder });
}

function claimsAfter({ claim = JOB_CLAIM, reason }: LockReleased, build: BuildState): BuildState['claims'] {
  const claims = new Map(build.claims);
  const verdict = verdictOf(build, claim);
  if (claim === JOB_CLAIM && verdict?.state === 'open') {
    const { lock, expiresAt, ...rest } = verdict;
    const without = (names: string[]): string[] => names.filter((name) => name !== lock?.name);
    claims.set(claim, { ...rest, takes: without(rest.takes), avoids: without(rest.avoids) });
  } else if (reason === 'timed-out') claims.set(claim, 'timed-out');
  else claims.delete(claim);
  return claims;
}
