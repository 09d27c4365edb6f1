import * as z from 'zod';
import { defineEndpoint } from '../endpoint';
import { metaSchema } from '../metadata';
import { idParams, idSchema, pageQuery } from '../paging';
import { RUN_STATUSES } from './build-status';
import { graphSchema } from './pipeline-api';

const person = z.object({ name: z.string(), username: z.string() });

/** Screwdriver's API calls a run an "event". */
const runResource = z.object({
  id: z.number(),
  groupEventId: z.number(),
  parentEventId: z.number().optional(),
  pipelineId: z.number(),
  type: z.enum(['pipeline', 'pr']),
  startFrom: z.string(),
  causeMessage: z.string(),
  creator: person,
  createTime: z.string(),
  baseBranch: z.string(),
  sha: z.string().optional(),
  commit: z.object({ message: z.string(), author: person }).optional(),
  workflowGraph: graphSchema,
  meta: metaSchema,
  pr: z.looseObject({}),
  status: z.enum(RUN_STATUSES),
  /** Why a run failed before any build. */
  statusMessage: z.string().optional(),
  diagnostics: z.array(z.unknown()).optional(),
});
export type RunResource = z.output<typeof runResource>;

export const runApi = {
  start: defineEndpoint({
    service: 'workflow',
    method: 'POST',
    path: '/v4/events',
    summary: 'Start a run',
    allow: ['user', 'pipeline'],
    body: z.strictObject({
      pipelineId: idSchema,
      startFrom: z.string().min(1).max(300),
      sha: z
        .string()
        .regex(/^[0-9a-f]{40}([0-9a-f]{24})?$/, 'must be a full commit hash')
        .optional(),
      causeMessage: z.string().max(512).optional(),
      meta: metaSchema.optional(),
    }),
    status: 201,
    response: runResource,
  }),
  get: defineEndpoint({
    service: 'workflow',
    method: 'GET',
    path: '/v4/events/:id',
    summary: 'Get a run',
    allow: ['user', 'build', 'pipeline'],
    params: idParams,
    response: runResource,
  }),
  stop: defineEndpoint({
    service: 'workflow',
    method: 'PUT',
    path: '/v4/events/:id/stop',
    summary: 'Stop a run: abort its builds and start no more',
    allow: ['user', 'pipeline'],
    params: idParams,
    response: runResource,
  }),
  ofPipeline: defineEndpoint({
    service: 'workflow',
    method: 'GET',
    path: '/v4/pipelines/:id/events',
    summary: "List a pipeline's runs",
    allow: ['user', 'build', 'pipeline'],
    params: idParams,
    query: pageQuery,
    response: z.array(runResource),
  }),
};
