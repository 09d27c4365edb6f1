import { defineCall } from '../call';
import type { GitCredential } from '../repository';

export const sourceCalls = {
  credential: defineCall<{ pipelineId: number }, { credential?: GitCredential }>('workflow', 'gitCredential'),
};
