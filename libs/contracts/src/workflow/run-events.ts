import type { Commit, Repository } from '../repository';
import type { FinalRunStatus, FinalStatus } from './build-status';

export interface OfRun {
  runId: number;
  pipelineId: number;
}

export interface OfBuild extends OfRun {
  buildId: number;
  jobId: number;
  job: string;
}

export interface RunRequested extends OfRun {
  type: 'RunRequested';
  /** The first run of the stream, which its restarts share. */
  groupId: number;
  parentRunId?: number;
  repository: Repository;
  /** Absent for the head of the branch. */
  sha?: string;
  prNumber?: number;
  /** A trigger such as `~commit`, or a job. */
  startFrom: string;
  causeMessage: string;
  creator: string;
  /** The digest of the metadata given at the start, a document of the workflow service. */
  meta?: string;
}

export interface RunPlanned extends OfRun {
  type: 'RunPlanned';
  /** The digest of the plan, a document of the config-parser service. */
  plan: string;
  commit: Commit;
}

export interface RunRejected extends OfRun {
  type: 'RunRejected';
  commit?: Commit;
  reason: string;
  /** The digest of the diagnostics, a document of the config-parser service. */
  diagnostics: string;
}

export interface RunStopped extends OfRun {
  type: 'RunStopped';
  by: string;
}

export interface RunFinished extends OfRun {
  type: 'RunFinished';
  status: FinalRunStatus;
}

/** A job's turn has come. */
export interface BuildQueued extends OfBuild {
  type: 'BuildQueued';
  /** The index into the job's variants. */
  variant: number;
  /** The builds that it follows, in the order in which they ended. */
  parents: OfBuild[];
}

export interface BuildStarted extends OfBuild {
  type: 'BuildStarted';
  runner?: string;
  lease?: number;
}

export interface BuildMarkedUnstable extends OfBuild {
  type: 'BuildMarkedUnstable';
}

export interface BuildFinished extends OfBuild {
  type: 'BuildFinished';
  status: FinalStatus;
  message?: string;
}

export type RunEvent =
  | RunRequested
  | RunPlanned
  | RunRejected
  | RunStopped
  | RunFinished
  | BuildQueued
  | BuildStarted
  | BuildMarkedUnstable
  | BuildFinished;
