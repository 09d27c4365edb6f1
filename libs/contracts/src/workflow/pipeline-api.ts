import * as z from 'zod';
import { defineEndpoint } from '../endpoint';
import { idParams, pageQuery } from '../paging';

export const graphSchema = z.object({
  nodes: z.array(
    z.object({
      name: z.string(),
      id: z.number().optional(),
      displayName: z.string().optional(),
      virtual: z.boolean().optional(),
      stageName: z.string().optional(),
    }),
  ),
  edges: z.array(z.object({ src: z.string(), dest: z.string(), join: z.boolean().optional() })),
});

const pipelineResource = z.object({
  id: z.number(),
  name: z.string(),
  scmUri: z.string(),
  scmContext: z.string(),
  scmRepo: z.object({
    name: z.string(),
    branch: z.string(),
    rootDir: z.string(),
    url: z.string(),
    private: z.boolean(),
  }),
  createTime: z.string(),
  admins: z.record(z.string(), z.boolean()),
  workflowGraph: graphSchema,
  annotations: z.record(z.string(), z.unknown()),
  parameters: z.record(z.string(), z.unknown()),
  prChain: z.boolean(),
  state: z.enum(['ACTIVE', 'DISABLED']),
});
export type PipelineResource = z.output<typeof pipelineResource>;

export const pipelineApi = {
  create: defineEndpoint({
    service: 'workflow',
    method: 'POST',
    path: '/v4/pipelines',
    summary: 'Create a pipeline for a branch of a Git repository',
    allow: ['user'],
    body: z.strictObject({ checkoutUrl: z.string().max(2000), rootDir: z.string().max(500).optional() }),
    status: 201,
    response: pipelineResource,
  }),
  list: defineEndpoint({
    service: 'workflow',
    method: 'GET',
    path: '/v4/pipelines',
    summary: 'List pipelines',
    allow: ['user', 'pipeline'],
    query: pageQuery.extend({
      search: z.string().optional(),
      sortBy: z.enum(['id', 'name', 'createTime']).default('id'),
    }),
    response: z.array(pipelineResource),
  }),
  get: defineEndpoint({
    service: 'workflow',
    method: 'GET',
    path: '/v4/pipelines/:id',
    summary: 'Get a pipeline',
    allow: ['user', 'build', 'pipeline'],
    params: idParams,
    response: pipelineResource,
  }),
  sync: defineEndpoint({
    service: 'workflow',
    method: 'POST',
    path: '/v4/pipelines/:id/sync',
    summary: "Read the pipeline's file again from the head of its branch",
    allow: ['user', 'pipeline'],
    params: idParams,
    status: 204,
  }),
  remove: defineEndpoint({
    service: 'workflow',
    method: 'DELETE',
    path: '/v4/pipelines/:id',
    summary: 'Delete a pipeline; its events stay in the log',
    allow: ['user'],
    params: idParams,
    status: 204,
  }),
};
