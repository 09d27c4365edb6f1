import * as z from 'zod';
import { defineEndpoint } from '../endpoint';
import { idParams } from '../paging';
import type { GitCredential } from '../repository';
import type { BuildSpec } from './build-spec';

const assignment = z.object({
  spec: z.custom<BuildSpec>(),
  token: z.string(),
  leaseSeconds: z.number(),
  /** For the checkout alone. It is no part of the spec, so it cannot reach the build. */
  gitCredential: z.custom<GitCredential>().optional(),
});
export type Assignment = z.output<typeof assignment>;

const runnerResource = z.object({
  name: z.string(),
  executor: z.string(),
  tags: z.array(z.string()),
  lastSeen: z.string(),
  /** The builds that it is running. */
  buildIds: z.array(z.number()),
});
export type RunnerResource = z.output<typeof runnerResource>;

const runnerName = z.string().min(1).max(100);

export const runnerApi = {
  list: defineEndpoint({
    service: 'workflow',
    method: 'GET',
    path: '/v4/runners',
    summary: 'List the runners that were seen in the last week',
    allow: ['admin'],
    response: z.array(runnerResource),
  }),
  claim: defineEndpoint({
    service: 'workflow',
    method: 'POST',
    path: '/v4/runners/claims',
    summary: 'Wait for a queued build and take it under a lease',
    allow: ['runner', 'admin'],
    body: z.strictObject({
      runner: runnerName,
      /** New for each claim, and known only to the runner. */
      claimId: z.uuid().optional(),
      executor: z.enum(['host', 'container', 'kubernetes']).default('host'),
      tags: z.array(z.string().min(1).max(100)).max(100).default([]),
      waitSeconds: z.number().min(0).max(60).default(20),
    }),
    response: z.object({ assignment: assignment.optional() }),
  }),
  recoverClaim: defineEndpoint({
    service: 'workflow',
    method: 'POST',
    path: '/v4/runners/claims/recovery',
    summary: 'Get the build, if any, that was given to a claim whose answer never came',
    allow: ['runner', 'admin'],
    body: z.strictObject({ runner: runnerName, claimId: z.uuid() }),
    response: z.object({ assignment: assignment.optional() }),
  }),
  renewLease: defineEndpoint({
    service: 'workflow',
    method: 'PUT',
    path: '/v4/builds/:id/lease',
    summary: 'Extend the lease; the answer comes when it is time to extend it again, or as soon as the build has ended',
    allow: ['build'],
    params: idParams,
    response: z.object({ ended: z.boolean() }),
  }),
};
