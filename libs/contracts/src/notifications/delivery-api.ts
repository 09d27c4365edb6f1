import * as z from 'zod';
import { defineEndpoint } from '../endpoint';
import { idParams, idSchema, pageQuery } from '../paging';
import { CHANNELS } from './events';

export const DELIVERY_STATES = ['pending', 'delivered', 'failed', 'superseded'] as const;
export type DeliveryState = (typeof DELIVERY_STATES)[number];

const deliveryResource = z.object({
  id: z.number(),
  pipelineId: z.number(),
  runId: z.number(),
  buildId: z.number().optional(),
  channel: z.enum(CHANNELS),
  target: z.string(),
  subject: z.string(),
  state: z.enum(DELIVERY_STATES),
  attempts: z.number(),
  /** That of the last attempt. */
  error: z.string().optional(),
  createTime: z.string(),
  updateTime: z.string(),
  retryTime: z.string().optional(),
});
export type DeliveryResource = z.output<typeof deliveryResource>;

const step = z.object({
  time: z.string(),
  what: z.enum(['requested', 'failed', 'delivered', 'superseded', 'requested again']),
  actor: z.string(),
  error: z.string().optional(),
});

const listQuery = pageQuery.extend({
  state: z.enum(DELIVERY_STATES).optional(),
  channel: z.enum(CHANNELS).optional(),
  buildId: idSchema.optional(),
});

export const deliveryApi = {
  list: defineEndpoint({
    service: 'notifications',
    method: 'GET',
    path: '/v4/notifications',
    summary: 'List the notifications of all pipelines, 50 a page',
    allow: ['admin'],
    query: listQuery,
    response: z.array(deliveryResource),
  }),
  ofPipeline: defineEndpoint({
    service: 'notifications',
    method: 'GET',
    path: '/v4/pipelines/:id/notifications',
    summary: "List a pipeline's notifications, 50 a page",
    allow: ['user', 'pipeline'],
    params: idParams,
    query: listQuery,
    response: z.array(deliveryResource),
  }),
  get: defineEndpoint({
    service: 'notifications',
    method: 'GET',
    path: '/v4/notifications/:id',
    summary: 'Get a notification with each attempt to deliver it',
    allow: ['user', 'pipeline'],
    params: idParams,
    response: deliveryResource.extend({ history: z.array(step) }),
  }),
  redeliver: defineEndpoint({
    service: 'notifications',
    method: 'POST',
    path: '/v4/notifications/:id/redeliver',
    summary: 'Send a notification again, or try a waiting one now',
    allow: ['user', 'pipeline'],
    params: idParams,
    status: 202,
    response: deliveryResource,
  }),
};
