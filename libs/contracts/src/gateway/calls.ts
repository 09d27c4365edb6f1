import { defineCall } from '../call';

export const gatewayCalls = {
  /** Fails with a 404 if there is no such user. */
  findUser: defineCall<{ username: string }, { userId: number; username: string }>('gateway', 'findUser'),
  revokePipelineTokens: defineCall<{ pipelineId: number }, object>('gateway', 'revokePipelineTokens'),
};
