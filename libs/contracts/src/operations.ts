import * as z from 'zod';
import { defineCall } from './call';
import { defineEndpoint } from './endpoint';
import { SERVICE_NAMES } from './service-name';
import type { SealedEvent } from './stored-event';

const rebuildResult = z.object({ events: z.number(), differing: z.array(z.string()) });

/** What every service answers. */
export const serviceCalls = {
  /** Includes every event that the service acknowledged before the call. */
  readLog: defineCall<{ after: number; limit: number }, SealedEvent[]>('any', 'readLog'),
  readDocument: defineCall<{ digest: string }, { json?: string }>('any', 'readDocument'),
  rebuildViews: defineCall<{ check: boolean }, z.output<typeof rebuildResult>>('any', 'rebuildViews'),
};

export const operationsApi = {
  rebuildViews: defineEndpoint({
    service: 'gateway',
    method: 'POST',
    path: '/v4/services/:service/rebuild',
    summary: "Rebuild a service's views from the logs, or only compare them with a rebuild",
    allow: ['admin'],
    params: z.object({ service: z.enum(SERVICE_NAMES) }),
    body: z.strictObject({ check: z.boolean().default(false) }),
    response: rebuildResult,
  }),
};
