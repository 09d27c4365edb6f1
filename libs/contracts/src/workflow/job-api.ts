import * as z from 'zod';
import { defineEndpoint } from '../endpoint';
import { flagSchema, idParams, pageQuery } from '../paging';
import { stateChangeFields, stateChangeMessage } from './pipeline-api';

const jobResource = z.object({
  id: z.number(),
  name: z.string(),
  pipelineId: z.number(),
  permutations: z.array(z.unknown()),
  state: z.enum(['ENABLED', 'DISABLED']),
  ...stateChangeFields,
  templateId: z.number().optional(),
  archived: z.boolean(),
  sha: z.string().optional(),
  /** These four describe the job of a pull request. */
  prParentJobId: z.number().optional(),
  title: z.string().optional(),
  username: z.string().optional(),
  url: z.string().optional(),
});
export type JobResource = z.output<typeof jobResource>;

export const jobApi = {
  ofPipeline: defineEndpoint({
    service: 'workflow',
    method: 'GET',
    path: '/v4/pipelines/:id/jobs',
    summary: "List a pipeline's jobs",
    allow: ['user', 'build', 'pipeline'],
    params: idParams,
    query: pageQuery.extend({
      archived: flagSchema.default(false),
      jobName: z.string().optional(),
      type: z.enum(['pr', 'pipeline']).optional(),
    }),
    response: z.array(jobResource),
  }),
  get: defineEndpoint({
    service: 'workflow',
    method: 'GET',
    path: '/v4/jobs/:id',
    summary: 'Get a job',
    allow: ['user', 'build', 'pipeline'],
    params: idParams,
    response: jobResource,
  }),
  update: defineEndpoint({
    service: 'workflow',
    method: 'PUT',
    path: '/v4/jobs/:id',
    summary: 'Disable or enable a job, and say why',
    allow: ['user', 'pipeline'],
    params: idParams,
    body: z.strictObject({ state: z.enum(['ENABLED', 'DISABLED']).optional(), stateChangeMessage }),
    response: jobResource,
  }),
};
