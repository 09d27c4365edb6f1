import * as z from 'zod';
import { defineEndpoint } from '../endpoint';
import { flagSchema, idParams, pageQuery } from '../paging';

const jobResource = z.object({
  id: z.number(),
  name: z.string(),
  pipelineId: z.number(),
  permutations: z.array(z.unknown()),
  state: z.enum(['ENABLED', 'DISABLED']),
  archived: z.boolean(),
  sha: z.string().optional(),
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
    query: pageQuery.extend({ archived: flagSchema.default(false), jobName: z.string().optional() }),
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
};
