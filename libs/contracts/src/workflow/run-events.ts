import type { CnbRunFacts } from '../cnb-plan';
import type { Commit, Repository } from '../repository';
import type { FinalRunStatus, FinalStatus } from './build-status';
import type { GateVerdict } from './gate';

export interface OfRun {
  runId: number;
  pipelineId: number;
}

export interface OfBuild extends OfRun {
  buildId: number;
  /** A pull request's jobs have ids of their own. */
  jobId: number;
  /** As the plan names it, with no `PR-7:` in front. */
  job: string;
}

/** A run started by hand may know only the number. */
export interface PullRequest {
  number: number;
  title?: string;
  url?: string;
  author?: string;
  /** The branch that it comes from. */
  sourceBranch?: string;
  /** The Git URL of the repository that it comes from. */
  sourceUrl?: string;
  /** Where the pipeline's own repository offers its head, such as `refs/pull/7/head`. */
  ref?: string;
  baseBranch: string;
  fromFork: boolean;
  /** The run builds the base branch as it is, not a trial merge. */
  buildsBase?: true;
}

export type RunOrigin = 'manual' | 'webhook' | 'poll' | 'schedule' | 'restart' | 'remote';

export interface RunRequested extends OfRun {
  type: 'RunRequested';
  /** The first run of the stream, which its restarts and the runs that it triggers in other pipelines share. */
  groupId: number;
  /** The run that it restarts, or whose build triggered it. */
  parentRunId?: number;
  origin: RunOrigin;
  /** The pipeline's, with the branch that this run builds; for a pull request, the base branch. */
  repository: Repository;
  /** Absent for the head of the branch, the tag or the pull request. */
  sha?: string;
  /** Where the branch was before the push. */
  before?: string;
  tag?: string;
  pullRequest?: PullRequest;
  /** The commit of another repository that set off a `~subscribe` run. */
  subscribed?: { url: string; sha?: string };
  /** A job, `stage@NAME`, or a trigger such as `~commit`, `~commit:dev`, `~tag:v1` or `~sd@1:publish`. */
  startFrom: string;
  causeMessage: string;
  creator: string;
  /** The digest of the metadata given at the start, without its parameters; a document of the workflow service. */
  meta?: string;
  /** As they were given. `RunPlanned` has the ones that count. */
  parameters?: Record<string, unknown>;
  /** The digest of the host's own account of what happened, a document of the workflow service. */
  hostEvent?: string;
  cnb?: CnbRunFacts;
  deliveryId?: string;
  /** Why its first jobs ignore their freeze windows. */
  forced?: string;
  /** It takes the plan of its parent run, so nothing is compiled for it. */
  reusesPlan?: true;
}

export interface ParameterValue {
  value: string;
  default: string;
}

/** The pipeline's parameters by name, and each job's under the job's name. */
export type RunParameters = Record<string, ParameterValue | Record<string, ParameterValue>>;

export interface RunPlanned extends OfRun {
  type: 'RunPlanned';
  /** The digest of the plan, a document of the config-parser service. */
  plan: string;
  commit: Commit;
  /** The digest of the list of changed files, a document of the config-parser service. */
  changedFiles?: string;
  /** Absent if the plan declares none. */
  parameters?: RunParameters;
}

export interface RunRejected extends OfRun {
  type: 'RunRejected';
  commit?: Commit;
  reason: string;
  /** The digest of the diagnostics, a document of the config-parser service. */
  diagnostics?: string;
}

/** A build of another run has succeeded, and this run listens to its job. */
export interface RunTriggered extends OfRun {
  type: 'RunTriggered';
  by: OfBuild;
}

/** The builds of a fork's pull request may run on the host executor. */
export interface RunApproved extends OfRun {
  type: 'RunApproved';
  by: string;
}

export interface RunStopped extends OfRun {
  type: 'RunStopped';
  by: string;
}

export interface RunFinished extends OfRun {
  type: 'RunFinished';
  status: FinalRunStatus;
  /** Why it was skipped. */
  message?: string;
}

/** A restart elsewhere in the group has met a join of a run that had finished. It will finish again. */
export interface RunResumed extends OfRun {
  type: 'RunResumed';
}

export interface JobSwitchedOff {
  by?: string;
  message?: string;
}

export type SkipReason =
  | ({ kind: 'disabled' } & JobSwitchedOff)
  | { kind: 'source-paths' }
  /** Of a pipeline of .cnb.yml: `ifModify`, `ifNewBranch` or both. */
  | { kind: 'conditions'; unmet: string[] };

/** A job's turn came, and it got no build. */
export interface JobSkipped extends OfRun {
  type: 'JobSkipped';
  job: string;
  reason: SkipReason;
}

/** A build did not trigger a pipeline that listens to it, because the chain of triggers was too long. */
export interface TriggerChainCut extends OfBuild {
  type: 'TriggerChainCut';
  downstreamPipelineId: number;
  depth: number;
}

/** A join has some of its parents. Its build shows as CREATED until it is queued or dropped, or its run finishes. */
export interface JoinAwaited extends OfBuild {
  type: 'JoinAwaited';
  /** The builds that stand for its parents, where that has changed. */
  parents: OfBuild[];
}

/** A parent did not succeed. */
export interface JoinDropped extends OfBuild {
  type: 'JoinDropped';
}

/** The rule by which a job's turn came. */
export type StartRule = 'start' | 'trigger' | 'join' | 'stage-entry' | 'stage-end';

/** A job's turn has come. Every build has this event, a virtual one too. */
export interface BuildQueued extends OfBuild {
  type: 'BuildQueued';
  /** The index into the job's variants. */
  variant: number;
  /** How many builds the job has in this run, if it has a matrix. */
  variants?: number;
  /** The builds that it follows, in the order in which they ended; some may be of other runs or pipelines. */
  parents: OfBuild[];
  rule: StartRule;
  /** It succeeds without running. */
  virtual?: true;
  /** The entry of `sourcePaths` that a changed file matched. */
  sourcePath?: string;
  /** What a runner must offer to take it. */
  runnerTags?: string[];
  /** It may not run on the host executor before its run is approved. */
  untrusted?: true;
  /** Absent where there is no gate to pass: for `pawl run`, and for a virtual job that asks for none. */
  gate?: GateVerdict;
}

/** The gate has looked again at a waiting build or, with `claim`, at a running build's request for a lock. */
export interface GateDecided extends OfBuild {
  type: 'GateDecided';
  claim?: string;
  verdict: GateVerdict;
}

/** A build has given up a lock, or its place in the queue for one, before its own end. */
export interface LockReleased extends OfBuild {
  type: 'LockReleased';
  /** Absent for the lock of the job itself. */
  claim?: string;
  reason: 'freed' | 'expired' | 'timed-out';
}

export interface BuildStarted extends OfBuild {
  type: 'BuildStarted';
  runner?: string;
  executor?: string;
  lease?: number;
  /** The names of the secrets that it was given. */
  secrets?: string[];
}

export interface BuildMarkedUnstable extends OfBuild {
  type: 'BuildMarkedUnstable';
}

/** A build has said something about itself that changes nothing in the workflow. */
export interface BuildAnnotated extends OfBuild {
  type: 'BuildAnnotated';
  /** From an executor outside Pawl that keeps a queue of its own. */
  status?: 'BLOCKED' | 'FROZEN';
  message?: string;
  messageType?: string;
  stats?: Record<string, unknown>;
}

/** A pipeline whose head requires a job of another, or of its own by id. */
export interface Listener {
  pipelineId: number;
  repository: Repository;
}

export interface BuildFinished extends OfBuild {
  type: 'BuildFinished';
  status: FinalStatus;
  message?: string;
  /** Present if nobody reported the end: the job is virtual, or its run was stopped. */
  implied?: 'virtual' | 'stop';
  /** The pipelines that listened to the job when it succeeded. */
  listeners?: Listener[];
}

export type RunEvent =
  | RunRequested
  | RunPlanned
  | RunRejected
  | RunTriggered
  | RunApproved
  | RunStopped
  | RunFinished
  | RunResumed
  | JobSkipped
  | TriggerChainCut
  | JoinAwaited
  | JoinDropped
  | BuildQueued
  | GateDecided
  | LockReleased
  | BuildStarted
  | BuildMarkedUnstable
  | BuildAnnotated
  | BuildFinished;
