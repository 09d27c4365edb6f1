import { defineCall } from '../call';
import type { GitCredential, Repository } from '../repository';
import type { RunRequested } from '../workflow/run-events';
import type { Compiled, Rejected } from './events';

/** A pipeline's stored credential is used if `pipelineId` is given; `credential` is for one that is being created. */
export interface RepositoryAccess {
  pipelineId?: number;
  credential?: GitCredential;
}

export const configParserCalls = {
  /** Fails with a 404 if the repository cannot be reached. */
  defaultBranch: defineCall<{ url: string } & RepositoryAccess, { branch: string }>('config-parser', 'defaultBranch'),
  /** Compiles the head of the branch. */
  compileHead: defineCall<Repository & RepositoryAccess, Compiled | Rejected>('config-parser', 'compileHead'),
  /** Compiles the present head of the branch, tag or pull request that a run was of. */
  compileLatest: defineCall<RunRequested, Compiled | Rejected>('config-parser', 'compileLatest'),
};
