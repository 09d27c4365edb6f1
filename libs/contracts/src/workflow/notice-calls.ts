import { defineCall } from '../call';
import type { Commit, Repository } from '../repository';
import type { PullRequest } from './run-events';

export interface RunFacts {
  runId: number;
  pipelineId: number;
  pipelineName: string;
  repository: Repository;
  commit?: Commit;
  pullRequest?: PullRequest;
  causeMessage: string;
}

export interface BuildFacts {
  buildId: number;
  job: string;
  /** Counts from 1, if the job has a matrix. */
  variant?: number;
  /** Whether the job's last build to pass or fail before this one failed. */
  followsFailure: boolean;
  failedStep?: { name: string; code: number };
  /** The job's `settings`. For a fork's pull request they are those of the pipeline's head: a stranger picks no recipients. */
  settings: Record<string, unknown>;
}

export const noticeCalls = {
  /** What notifications say about a run, and about one of its builds. */
  facts: defineCall<{ runId: number; buildId?: number }, { run: RunFacts; build?: BuildFacts }>(
    'workflow',
    'noticeFacts',
  ),
};
