import * as z from 'zod';
import { defineEndpoint } from '../endpoint';
import { itemsSchema, metaSchema } from '../metadata';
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
  /** What its builds reported through cimd. */
  items: itemsSchema.optional(),
  pr: z.looseObject({}),
  prNum: z.string().optional(),
  /** It comes from a fork, and runs only on runners that isolate builds until someone approves it. */
  needsApproval: z.literal(true).optional(),
  status: z.enum(RUN_STATUSES),
  /** Why a run failed before any build or was skipped, or where a chain of triggers was cut. */
  statusMessage: z.string().optional(),
  diagnostics: z.array(z.unknown()).optional(),
});
export type RunResource = z.output<typeof runResource>;

const jobStanding = z.object({
  runId: z.number(),
  job: z.string(),
  state: z.enum(['started', 'waiting', 'never']),
  summary: z.string(),
  details: z.array(z.string()),
});
export type JobStanding = z.output<typeof jobStanding>;

const sha = z.string().regex(/^[0-9a-f]{40}([0-9a-f]{24})?$/, 'must be a full commit hash');
const SEARCHES = ['sha', 'message', 'author', 'creator'] as const;

const listQuery = pageQuery
  .extend({
    sortBy: z.enum(['id', 'createTime']).default('id'),
    type: z.enum(['pipeline', 'pr']).optional(),
    prNum: idSchema.optional(),
    groupEventId: idSchema.optional(),
    id: z
      .string()
      .regex(/^((gt|lt):)?\d{1,15}$/, 'must be an id, gt:ID or lt:ID')
      .optional(),
    sha: z
      .string()
      .regex(/^[0-9a-f]{1,64}$/i, 'must be the beginning of a commit hash')
      .optional(),
    message: z.string().max(200).optional(),
    author: z.string().max(200).optional(),
    creator: z.string().max(200).optional(),
  })
  .refine(
    (query) => SEARCHES.filter((name) => query[name] !== undefined).length <= 1,
    `only one of "${SEARCHES.join('", "')}" may be given`,
  );

const read = { service: 'workflow', method: 'GET', allow: ['user', 'build', 'pipeline'], params: idParams } as const;

export const runApi = {
  start: defineEndpoint({
    service: 'workflow',
    method: 'POST',
    path: '/v4/events',
    summary: 'Start a run or, with buildId or parentEventId, restart one',
    allow: ['user', 'pipeline'],
    body: z.strictObject({
      pipelineId: idSchema.optional(),
      startFrom: z.string().min(1).max(300).optional(),
      sha: sha.optional(),
      baseBranch: z.string().min(1).max(250).optional(),
      prNum: idSchema.optional(),
      causeMessage: z.string().max(512).optional(),
      meta: metaSchema.optional(),
      buildId: idSchema.optional(),
      parentEventId: idSchema.optional(),
      groupEventId: idSchema.optional(),
      startAction: z
        .enum(['START_FROM_LATEST_COMMIT', 'START_FROM_EVENT', 'RESTART_FROM_EVENT', 'RESTART_FROM_BUILD'])
        .optional(),
      /** Why the first jobs ignore their freeze windows. */
      force: z.string().min(1).max(512).optional(),
      /** Restart with the plan that the parent had, though a template's tag may have moved since. */
      recordedPlan: z.boolean().optional(),
      // Screwdriver's clients send these, and Pawl knows them from its log.
      creator: z.unknown().optional(),
      configPipelineSha: z.unknown().optional(),
      parentBuildId: z.unknown().optional(),
      parentBuilds: z.unknown().optional(),
    }),
    status: 201,
    response: runResource,
  }),
  get: defineEndpoint({ ...read, path: '/v4/events/:id', summary: 'Get a run', response: runResource }),
  stop: defineEndpoint({
    service: 'workflow',
    method: 'PUT',
    path: '/v4/events/:id/stop',
    summary: 'Stop a run: abort its builds and start no more',
    allow: ['user', 'pipeline'],
    params: idParams,
    response: runResource,
  }),
  approve: defineEndpoint({
    service: 'workflow',
    method: 'PUT',
    path: '/v4/events/:id/approve',
    summary: "Let the run of a fork's pull request use the host executor",
    allow: ['user'],
    params: idParams,
    response: runResource,
  }),
  why: defineEndpoint({
    ...read,
    path: '/v4/events/:id/jobs/:job/why',
    summary: 'Say why a job of a run started, what it waits for, or why it never will start',
    params: idParams.extend({ job: z.string() }),
    response: jobStanding,
  }),
  ofPipeline: defineEndpoint({
    ...read,
    path: '/v4/pipelines/:id/events',
    summary: "List a pipeline's runs, or with type=pr those of its pull requests",
    query: listQuery,
    response: z.array(runResource),
  }),
  lastSuccessful: defineEndpoint({
    ...read,
    path: '/v4/pipelines/:id/lastSuccessfulEvent',
    summary: "Get a pipeline's newest successful run",
    response: runResource,
  }),
  ofLatestCommit: defineEndpoint({
    ...read,
    path: '/v4/pipelines/:id/latestCommitEvent',
    summary: "Get the newest run of the head of a pipeline's branch",
    response: runResource,
  }),
  triggers: defineEndpoint({
    ...read,
    path: '/v4/pipelines/:id/triggers',
    summary: 'List the jobs of other pipelines that each job triggers',
    response: z.array(z.object({ jobName: z.string(), triggers: z.array(z.string()) })),
  }),
};
