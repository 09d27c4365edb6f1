import { defineCall } from '../call';
import type { GitCredential } from '../repository';

export const sourceCalls = {
  /** Gives none unless it was stored for this very URL. */
  credential: defineCall<{ pipelineId: number; url: string }, { credential?: GitCredential }>(
    'workflow',
    'gitCredential',
  ),
};
