import * as z from 'zod';
import { defineEndpoint } from '../endpoint';
import { idParams, idSchema } from '../paging';

const scope = z.enum(['pipeline', 'event', 'job']);
export type CacheScope = z.output<typeof scope>;

const entry = {
  service: 'metadata',
  path: '/v4/builds/:id/caches/:scope',
  allow: ['build'],
  params: idParams.extend({ scope }),
  query: z.strictObject({ key: z.string().min(1).max(600) }),
} as const;

export const cacheApi = {
  get: defineEndpoint({ ...entry, method: 'GET', summary: "Get an archive from one of a build's caches" }),
  set: defineEndpoint({
    ...entry,
    method: 'PUT',
    summary: "Put an archive, sent as application/octet-stream, into one of a build's caches",
    status: 204,
  }),
  remove: defineEndpoint({
    ...entry,
    method: 'DELETE',
    summary: "Remove an archive from one of a build's caches",
    status: 204,
  }),
  clear: defineEndpoint({
    service: 'metadata',
    method: 'DELETE',
    path: '/v4/pipelines/:id/caches',
    summary: 'Clear the cache of a pipeline, or of one of its jobs or runs; without a scope, all of them',
    allow: ['user', 'pipeline'],
    params: idParams,
    query: z.strictObject({ scope: z.enum(['pipelines', 'jobs', 'events']).optional(), cacheId: idSchema.optional() }),
    status: 204,
  }),
};
