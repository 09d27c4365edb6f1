import { defineCall } from '../call';
import type { Repository } from '../repository';
import type { Compiled, Rejected } from './events';

export const configParserCalls = {
  /** Fails with a 404 if the repository cannot be reached. */
  defaultBranch: defineCall<{ url: string }, { branch: string }>('config-parser', 'defaultBranch'),
  /** Compiles the head of the branch. */
  compileHead: defineCall<Repository, Compiled | Rejected>('config-parser', 'compileHead'),
};
