import type { GateRequest, GateVerdict, JobSwitchedOff, Listener, OfBuild, Plan, RunRequested } from '@pawl/contracts';
import type { PipelineJob } from './names';

/** One of a build's claims on the gate. */
export interface Applicant extends OfBuild {
  claim: string;
}

/** The locks of all groups, at one moment. */
export interface Gate {
  readonly now: number;
  /** Answers a request, and counts the answer in those that follow. `previous` is the last answer to this claim. */
  judge(applicant: Applicant, request: GateRequest, previous?: GateVerdict): GateVerdict;
  release(applicant: Applicant, names: readonly string[]): void;
}

/** All that the rules read from outside the stream. Each answer ends up in an event, so that it can be replayed. */
export interface RunContext {
  plan(digest: string): Plan;
  jobId(run: RunRequested, job: string): number;
  switchedOff(job: PipelineJob): JobSwitchedOff | undefined;
  listeners(job: PipelineJob): Listener[];
  nextBuildId(): number;
  nextRunId(): number;
  /** Without one, nothing waits. */
  readonly gate?: Gate;
}
