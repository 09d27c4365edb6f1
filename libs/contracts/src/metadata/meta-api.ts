import { MAX_META_DEPTH, nestsTooDeep } from '@pawl/meta';
import * as z from 'zod';
import { defineEndpoint } from '../endpoint';
import { idParams } from '../paging';

export const metaSchema = z
  .record(z.string(), z.unknown())
  .refine((meta) => !nestsTooDeep(meta), `metadata may nest at most ${MAX_META_DEPTH} levels deep`);
export type Meta = z.output<typeof metaSchema>;

const writer = z.object({
  kind: z.enum(['start', 'build', 'pawl']),
  runId: z.number(),
  buildId: z.number().optional(),
  job: z.string().optional(),
  time: z.string().optional(),
});
const write = z.object({ value: z.unknown(), writer: writer.optional() });
const conflicts = z.array(z.object({ key: z.string(), kept: writer, lost: writer }));

const metaHistory = z.object({ keys: z.array(write.extend({ key: z.string(), history: z.array(write) })), conflicts });
export type MetaHistory = z.output<typeof metaHistory>;

const buildInputs = z.object({
  meta: metaSchema,
  warnings: z.array(z.string()),
  /** The builds whose pipelinectl data this one loads, oldest first. */
  runData: z.array(z.number()),
});
export type BuildInputs = z.output<typeof buildInputs>;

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
  inputs: defineEndpoint({
    service: 'metadata',
    method: 'GET',
    path: '/v4/builds/:id/inputs',
    summary: 'Get what a build starts with',
    allow: ['build'],
    params: idParams,
    response: buildInputs,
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
  historyOfBuild: defineEndpoint({
    service: 'metadata',
    method: 'GET',
    path: '/v4/builds/:id/meta/history',
    summary: "List the keys of a build's metadata, each with its writer and the value that the build received",
    allow: ['user', 'build', 'pipeline'],
    params: idParams,
    response: metaHistory,
  }),
  historyOfRun: defineEndpoint({
    service: 'metadata',
    method: 'GET',
    path: '/v4/events/:id/meta/history',
    summary: "List the keys of a run's metadata, each with its writer and all its writes",
    allow: ['user', 'build', 'pipeline'],
    params: idParams,
    response: metaHistory,
  }),
};
