import * as z from 'zod';
import { defineCall } from '../call';
import { defineEndpoint } from '../endpoint';
import { pageQuery } from '../paging';
import { SERVICE_NAMES } from '../service-name';

const serviceName = z.enum(SERVICE_NAMES);

const serviceStatus = z.object({
  /** The length of its own log. */
  events: z.number(),
  /** `lag` is the number of events not yet consumed; it is absent while their owner cannot be reached. */
  consumers: z.array(z.object({ source: serviceName, position: z.number(), lag: z.number().optional() })),
  parked: z.number(),
  waitingTimers: z.number(),
});

const parkedMessage = z.object({
  source: z.string(),
  stream: z.string(),
  version: z.number(),
  type: z.string(),
  position: z.number(),
  correlationId: z.string(),
  error: z.string(),
  parkedAt: z.string(),
});

const retryResult = z.object({
  source: z.string(),
  stream: z.string(),
  retried: z.number(),
  error: z.string().optional(),
});

export type ServiceStatus = z.output<typeof serviceStatus>;
export type ParkedMessage = z.output<typeof parkedMessage>;
export type RetryResult = z.output<typeof retryResult>;

export const operationsCalls = {
  countEvents: defineCall<object, { events: number }>('any', 'countEvents'),
  status: defineCall<object, ServiceStatus>('any', 'status'),
  listParked: defineCall<{ limit?: number; offset?: number }, ParkedMessage[]>('any', 'listParked'),
  retryParked: defineCall<{ source?: string; stream?: string }, RetryResult[]>('any', 'retryParked'),
};

export const operationsApi = {
  services: defineEndpoint({
    service: 'gateway',
    method: 'GET',
    path: '/v4/services',
    summary: "Get each service's consumer lag and parked messages, or why it cannot say",
    allow: ['admin'],
    response: z.array(z.object({ name: serviceName, status: serviceStatus.optional(), error: z.string().optional() })),
  }),
  parked: defineEndpoint({
    service: 'gateway',
    method: 'GET',
    path: '/v4/services/:service/parked',
    summary: 'List the events that a service could not consume, by source, stream and version',
    allow: ['admin'],
    params: z.object({ service: serviceName }),
    query: pageQuery.omit({ sort: true }),
    response: z.array(parkedMessage),
  }),
  retryParked: defineEndpoint({
    service: 'gateway',
    method: 'POST',
    path: '/v4/services/:service/parked/retry',
    summary: "Consume a service's parked events again: all, or those of one source or stream",
    allow: ['admin'],
    params: z.object({ service: serviceName }),
    body: z.strictObject({ source: serviceName.optional(), stream: z.string().optional() }),
    response: z.array(retryResult),
  }),
};
