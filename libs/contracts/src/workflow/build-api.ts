import * as z from 'zod';
import { defineEndpoint } from '../endpoint';
import { metaSchema } from '../metadata';
import { flagSchema, idParams, pageQuery } from '../paging';
import { BUILD_STATUSES } from './build-status';
import { stepResource } from './step-api';

const status = z.enum(BUILD_STATUSES);

const buildResource = z.object({
  id: z.number(),
  eventId: z.number(),
  jobId: z.number(),
  jobName: z.string(),
  number: z.number(),
  container: z.string(),
  environment: z.array(z.record(z.string(), z.string())),
  cause: z.string(),
  sha: z.string(),
  parentBuildId: z.array(z.number()).optional(),
  createTime: z.string(),
  startTime: z.string().optional(),
  endTime: z.string().optional(),
  meta: metaSchema,
  status,
  statusMessage: z.string().optional(),
  stats: z.record(z.string(), z.unknown()),
  steps: z.array(stepResource).optional(),
});
export type BuildResource = z.output<typeof buildResource>;

const listQuery = pageQuery.extend({ fetchSteps: flagSchema.default(true), status: status.optional() });
const list = {
  service: 'workflow',
  method: 'GET',
  allow: ['user', 'build', 'pipeline'],
  params: idParams,
  query: listQuery,
  response: z.array(buildResource),
} as const;

export const buildApi = {
  get: defineEndpoint({
    service: 'workflow',
    method: 'GET',
    path: '/v4/builds/:id',
    summary: 'Get a build',
    allow: ['user', 'build', 'pipeline'],
    params: idParams,
    response: buildResource,
  }),
  update: defineEndpoint({
    service: 'workflow',
    method: 'PUT',
    path: '/v4/builds/:id',
    summary: "Report a build's status, or abort it",
    allow: ['user', 'build', 'pipeline'],
    params: idParams,
    body: z.strictObject({ status, statusMessage: z.string().max(4000).optional(), meta: metaSchema.optional() }),
    response: buildResource,
  }),
  token: defineEndpoint({
    service: 'workflow',
    method: 'POST',
    path: '/v4/builds/:id/token',
    summary: 'Get the token of a build that has not started, to run it by other means',
    allow: ['admin'],
    params: idParams,
    body: z.strictObject({ buildTimeout: z.number().positive().max(10_080).default(90) }),
    response: z.object({ token: z.string() }),
  }),
  ofRun: defineEndpoint({ ...list, path: '/v4/events/:id/builds', summary: "List a run's builds" }),
  ofJob: defineEndpoint({ ...list, path: '/v4/jobs/:id/builds', summary: "List a job's builds" }),
  ofPipeline: defineEndpoint({ ...list, path: '/v4/pipelines/:id/builds', summary: "List a pipeline's builds" }),
  latestOfJob: defineEndpoint({
    service: 'workflow',
    method: 'GET',
    path: '/v4/jobs/:id/latestBuild',
    summary: "Get a job's newest build",
    allow: ['user', 'build', 'pipeline'],
    params: idParams,
    query: z.strictObject({ status: status.optional() }),
    response: buildResource,
  }),
};
