import * as z from 'zod';
import { defineEndpoint } from '../endpoint';
import { metaSchema } from '../metadata';
import { flagSchema, idParams, idSchema, MAX_PAGE_SIZE, pageQuery } from '../paging';
import { BUILD_STATUSES } from './build-status';
import { stepResource } from './step-api';

const status = z.enum(BUILD_STATUSES);

const buildResource = z.object({
  id: z.number(),
  eventId: z.number(),
  jobId: z.number(),
  jobName: z.string(),
  templateId: z.number().optional(),
  number: z.number(),
  container: z.string(),
  environment: z.array(z.record(z.string(), z.string())),
  cause: z.string(),
  sha: z.string(),
  /** As in Screwdriver, the one parent of an OR job is not in a list. */
  parentBuildId: z.union([z.number(), z.array(z.number())]).optional(),
  /** All that it descends from, by pipeline id. */
  parentBuilds: z
    .record(z.string(), z.object({ eventId: z.number(), jobs: z.record(z.string(), z.number()) }))
    .optional(),
  createTime: z.string(),
  startTime: z.string().optional(),
  endTime: z.string().optional(),
  meta: metaSchema,
  status,
  statusMessage: z.string().optional(),
  statusMessageType: z.string().optional(),
  stats: z.record(z.string(), z.unknown()),
  steps: z.array(stepResource).optional(),
});
export type BuildResource = z.output<typeof buildResource>;

const listQuery = pageQuery.extend({
  sortBy: z.enum(['id', 'createTime', 'startTime', 'endTime', 'status']).default('id'),
  fetchSteps: flagSchema.default(true),
  status: status.optional(),
  // Screwdriver's choice of a database replica.
  readOnly: flagSchema.optional(),
});
const read = { service: 'workflow', method: 'GET', allow: ['user', 'build', 'pipeline'], params: idParams } as const;
const list = { ...read, query: listQuery, response: z.array(buildResource) } as const;
const latest = { ...read, query: z.strictObject({ status: status.optional() }), response: buildResource } as const;

const metricsQuery = z.strictObject({
  startTime: z.coerce.date().optional(),
  endTime: z.coerce.date().optional(),
});
const metrics = { ...read, query: metricsQuery, response: z.array(z.looseObject({ id: z.number() })) } as const;

export const buildApi = {
  get: defineEndpoint({ ...read, path: '/v4/builds/:id', summary: 'Get a build', response: buildResource }),
  create: defineEndpoint({
    service: 'workflow',
    method: 'POST',
    path: '/v4/builds',
    summary: 'Start a run from a job, and answer with its first build',
    allow: ['user', 'pipeline'],
    body: z.strictObject({ jobId: idSchema, meta: metaSchema.optional(), stats: z.unknown().optional() }),
    status: 201,
    response: buildResource,
  }),
  update: defineEndpoint({
    service: 'workflow',
    method: 'PUT',
    path: '/v4/builds/:id',
    summary: "Report a build's status, or abort it",
    allow: ['user', 'build', 'pipeline'],
    params: idParams,
    body: z.strictObject({
      status: status.optional(),
      statusMessage: z.string().max(4000).optional(),
      statusMessageType: z.enum(['ERROR', 'WARN', 'INFO']).optional(),
      stats: z.record(z.string(), z.union([z.string(), z.number(), z.boolean(), z.null()])).optional(),
      meta: metaSchema.optional(),
    }),
    response: buildResource,
  }),
  force: defineEndpoint({
    service: 'workflow',
    method: 'PUT',
    path: '/v4/builds/:id/force',
    summary: 'Let a blocked or frozen build through the gate, for a reason that is recorded',
    allow: ['user', 'pipeline'],
    params: idParams,
    body: z.strictObject({ reason: z.string().trim().min(1).max(512) }),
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
  ofPipeline: defineEndpoint({
    ...list,
    path: '/v4/pipelines/:id/builds',
    summary: "List a pipeline's builds or, with groupEventId and latest, the newest of each job in a group of runs",
    query: listQuery.extend({ groupEventId: idSchema.optional(), latest: flagSchema.default(false) }),
  }),
  latestOfJob: defineEndpoint({ ...latest, path: '/v4/jobs/:id/latestBuild', summary: "Get a job's newest build" }),
  latestOfNamedJob: defineEndpoint({
    ...latest,
    path: '/v4/pipelines/:id/jobs/:jobName/latestBuild',
    summary: "Get the newest build of a pipeline's job",
    params: idParams.extend({ jobName: z.string() }),
  }),
  lastSuccessfulMeta: defineEndpoint({
    ...read,
    path: '/v4/jobs/:id/lastSuccessfulMeta',
    summary: "Get the metadata of a job's newest successful build",
    response: metaSchema,
  }),
  statuses: defineEndpoint({
    service: 'workflow',
    method: 'GET',
    path: '/v4/builds/statuses',
    summary: 'List the newest builds of several jobs',
    allow: ['user', 'build', 'pipeline'],
    query: z.strictObject({
      jobIds: z.preprocess((ids) => [ids].flat(), z.array(idSchema).max(500)),
      numBuilds: z.coerce.number().int().positive().max(MAX_PAGE_SIZE).default(1),
      offset: z.coerce.number().int().nonnegative().default(0),
    }),
    response: z.array(
      z.object({
        jobId: z.number(),
        builds: z.array(
          buildResource.pick({ id: true, jobId: true, status: true, startTime: true, endTime: true, meta: true }),
        ),
      }),
    ),
  }),
  metricsOfRun: defineEndpoint({
    ...metrics,
    path: '/v4/events/:id/metrics',
    summary: "List how many seconds a run's builds waited and ran",
  }),
  metrics: defineEndpoint({
    ...metrics,
    path: '/v4/builds/:id/metrics',
    summary: "List how many seconds a build's steps ran",
  }),
};
