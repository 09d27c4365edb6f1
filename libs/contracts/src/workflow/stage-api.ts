import * as z from 'zod';
import { defineEndpoint } from '../endpoint';
import { idParams, idSchema, pageQuery } from '../paging';
import { BUILD_STATUSES } from './build-status';

/** A stage has the id of its setup job. */
const stageResource = z.object({
  id: z.number(),
  pipelineId: z.number(),
  name: z.string(),
  description: z.string().optional(),
  setup: z.number(),
  teardown: z.number().optional(),
  jobIds: z.array(z.number()),
  archived: z.boolean(),
});
export type StageResource = z.output<typeof stageResource>;

/** A stage in one run. It has the id of its setup's build. */
const stageBuildResource = z.object({
  id: z.number(),
  stageId: z.number(),
  eventId: z.number(),
  status: z.enum(BUILD_STATUSES),
});
export type StageBuildResource = z.output<typeof stageBuildResource>;

const read = { service: 'workflow', method: 'GET', allow: ['user', 'build', 'pipeline'], params: idParams } as const;

export const stageApi = {
  ofPipeline: defineEndpoint({
    ...read,
    path: '/v4/pipelines/:id/stages',
    summary: "List a pipeline's stages, or with type=pr those of its pull requests",
    query: pageQuery.extend({
      sortBy: z.enum(['id', 'name']).default('id'),
      name: z.string().optional(),
      type: z.enum(['pr']).optional(),
    }),
    response: z.array(stageResource),
  }),
  get: defineEndpoint({ ...read, path: '/v4/stages/:id', summary: 'Get a stage', response: stageResource }),
  builds: defineEndpoint({
    ...read,
    path: '/v4/stages/:id/stageBuilds',
    summary: "List a stage's status in each run",
    query: pageQuery.extend({ sortBy: z.enum(['id']).default('id'), eventId: idSchema.optional() }),
    response: z.array(stageBuildResource),
  }),
  buildsOfRun: defineEndpoint({
    ...read,
    path: '/v4/events/:id/stageBuilds',
    summary: "List the status of each of a run's stages",
    response: z.array(stageBuildResource),
  }),
};
