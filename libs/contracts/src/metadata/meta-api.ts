import * as z from 'zod';
import { defineCall } from '../call';
import { defineEndpoint } from '../endpoint';
import { idParams } from '../paging';

export const metaSchema = z.record(z.string(), z.unknown());
export type Meta = z.output<typeof metaSchema>;

export const metaApi = {
  ofBuild: defineEndpoint({
    service: 'metadata',
    method: 'GET',
    path: '/v4/builds/:id/meta',
    summary: 'Get the metadata that a build received or, once it has committed its own, that',
    allow: ['user', 'build', 'pipeline'],
    params: idParams,
    response: metaSchema,
  }),
  commit: defineEndpoint({
    service: 'metadata',
    method: 'PUT',
    path: '/v4/builds/:id/meta',
    summary: "Commit a build's metadata, before its end is reported",
    allow: ['build'],
    params: idParams,
    body: metaSchema,
    status: 204,
  }),
};

export const metadataCalls = {
  commit: defineCall<{ runId: number; buildId: number; meta: Meta }, object>('metadata', 'commit'),
  /** The answer is in the order of the request, and reflects all that workflow has acknowledged. */
  read: defineCall<{ runId: number; buildId?: number }[], Meta[]>('metadata', 'read'),
};
