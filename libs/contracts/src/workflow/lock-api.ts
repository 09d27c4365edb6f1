import * as z from 'zod';
import { defineEndpoint } from '../endpoint';
import { idParams } from '../paging';

const MONTH_IN_SECONDS = 31 * 24 * 3600;
const seconds = z.number().positive().max(MONTH_IN_SECONDS).optional();

/** `claim` is the build's own name for one use of a lock, so that its parallel steps can contend for the same key. */
const params = idParams.extend({ claim: z.string().regex(/^[\w.:-]{1,100}$/) });

const lockAnswer = z.object({ state: z.enum(['held', 'waiting', 'refused']), message: z.string().optional() });
export type LockAnswer = z.output<typeof lockAnswer>;

export const lockApi = {
  take: defineEndpoint({
    service: 'workflow',
    method: 'PUT',
    path: '/v4/builds/:id/locks/:claim',
    summary: 'Take a named lock of the repository; while the answer is "waiting", ask again',
    allow: ['build'],
    params,
    body: z.strictObject({
      key: z.string().min(1).max(500),
      expires: seconds,
      timeout: seconds,
      wait: z.boolean().optional(),
      cancelInProgress: z.boolean().optional(),
      cancelInWait: z.boolean().optional(),
      waitSeconds: z.number().min(0).max(60).default(20),
    }),
    response: lockAnswer,
  }),
  free: defineEndpoint({
    service: 'workflow',
    method: 'DELETE',
    path: '/v4/builds/:id/locks/:claim',
    summary: "Free a lock, or leave its queue; a build's end does both by itself",
    allow: ['build'],
    params,
    status: 204,
  }),
};
