import * as z from 'zod';
import { defineCall } from '../call';
import { defineEndpoint } from '../endpoint';
import { SERVICE_NAMES } from '../service-name';

const rebuildJob = z.object({
  id: z.string(),
  check: z.boolean(),
  state: z.enum(['running', 'finished', 'failed']),
  /** How many events of the log in hand have been replayed, and how many it has. */
  events: z.number(),
  total: z.number(),
  /** With `check`, the tables whose rows differ from a rebuild. */
  differing: z.array(z.string()),
  error: z.string().optional(),
});
export type RebuildJob = z.output<typeof rebuildJob>;

const service = z.enum(SERVICE_NAMES);

export const rebuildCalls = {
  start: defineCall<{ check: boolean }, RebuildJob>('any', 'startRebuild'),
  get: defineCall<{ id: string }, RebuildJob>('any', 'getRebuild'),
};

export const rebuildApi = {
  start: defineEndpoint({
    service: 'gateway',
    method: 'POST',
    path: '/v4/services/:service/rebuilds',
    summary: "Start to rebuild a service's views from the logs; an auditor may only have them compared with a rebuild",
    allow: ['admin', 'auditor'],
    params: z.object({ service }),
    body: z.strictObject({ check: z.boolean().default(false) }),
    status: 202,
    response: rebuildJob,
  }),
  get: defineEndpoint({
    service: 'gateway',
    method: 'GET',
    path: '/v4/services/:service/rebuilds/:id',
    summary: 'Get the progress and result of a rebuild',
    allow: ['admin', 'auditor'],
    params: z.object({ service, id: z.string() }),
    response: rebuildJob,
  }),
};
