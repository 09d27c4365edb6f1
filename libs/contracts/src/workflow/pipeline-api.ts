import * as z from 'zod';
import { defineEndpoint } from '../endpoint';
import { preferencesSchema } from '../gateway/user-api';
import { flagSchema, idParams, idSchema, pageQuery } from '../paging';
import { gitCredentialSchema } from './source-api';

const checkoutUrl = z.string().max(2000);
const rootDir = z.string().max(500).optional();
export const stateChangeMessage = z.string().max(512).optional();

/** Who last switched a pipeline or a job off or on, when and why. */
export const stateChangeFields = {
  stateChanger: z.string().optional(),
  stateChangeTime: z.string().optional(),
  stateChangeMessage: z.string().optional(),
};

export const graphSchema = z.object({
  nodes: z.array(
    z.object({
      name: z.string(),
      id: z.number().optional(),
      displayName: z.string().optional(),
      virtual: z.boolean().optional(),
      stageName: z.string().optional(),
      remoteName: z.string().optional(),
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
  adminUserIds: z.array(z.number()),
  workflowGraph: graphSchema,
  annotations: z.record(z.string(), z.unknown()),
  parameters: z.record(z.string(), z.unknown()),
  templateVersionId: z.number().optional(),
  prChain: z.boolean(),
  settings: z.record(z.string(), z.unknown()),
  state: z.enum(['ACTIVE', 'DISABLED']),
  ...stateChangeFields,
  subscribedScmUrlsWithActions: z.array(z.object({ scmUri: z.string(), actions: z.array(z.string()) })),
});
export type PipelineResource = z.output<typeof pipelineResource>;

export const pipelineApi = {
  create: defineEndpoint({
    service: 'workflow',
    method: 'POST',
    path: '/v4/pipelines',
    summary: 'Create a pipeline for a branch of a Git repository',
    allow: ['user'],
    body: z.strictObject({
      checkoutUrl,
      rootDir,
      credential: gitCredentialSchema.optional(),
      /** By default, whether there is a credential. */
      private: z.boolean().optional(),
      autoKeysGeneration: z.literal(false, 'Pawl makes no deploy keys').optional(),
    }),
    status: 201,
    response: pipelineResource,
  }),
  list: defineEndpoint({
    service: 'workflow',
    method: 'GET',
    path: '/v4/pipelines',
    summary: 'List the pipelines that the caller may read',
    allow: ['user', 'pipeline'],
    query: pageQuery.extend({
      search: z.string().optional(),
      sortBy: z.enum(['id', 'name', 'createTime', 'scmUri']).default('id'),
      'ids[]': z.union([z.array(idSchema), idSchema.transform((id) => [id])]).optional(),
      scmUri: z.string().optional(),
      scmContext: z.string().optional(),
      /** Puts the number of all matches into the header X-Total-Count. */
      getCount: flagSchema.optional(),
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
  update: defineEndpoint({
    service: 'workflow',
    method: 'PUT',
    path: '/v4/pipelines/:id',
    summary: 'Disable or enable a pipeline, make it private or not, or point it at another branch or repository',
    allow: ['user', 'pipeline'],
    params: idParams,
    body: z.strictObject({
      checkoutUrl: checkoutUrl.optional(),
      /** For a new `checkoutUrl`. */
      credential: gitCredentialSchema.optional(),
      rootDir,
      private: z.boolean().optional(),
      /** Kept for clients. Pawl reads only `public`, as the opposite of `private`. */
      settings: preferencesSchema
        .refine(
          (settings) => typeof (settings['public'] ?? true) === 'boolean' && settings['public'] !== null,
          '"public" must be true or false',
        )
        .optional(),
      state: z.enum(['ACTIVE', 'DISABLED']).optional(),
      stateChangeMessage,
    }),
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
  syncPullRequests: defineEndpoint({
    service: 'workflow',
    method: 'POST',
    path: '/v4/pipelines/:id/sync/pullrequests',
    summary: 'Read the file again from the head of each open pull request that has had a run',
    allow: ['user'],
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
