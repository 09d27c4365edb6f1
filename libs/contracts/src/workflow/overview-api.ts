import * as z from 'zod';
import { defineCall } from '../call';
import { defineEndpoint } from '../endpoint';
import type { JobExplanation } from '../explanation';
import { idParams, idSchema, MAX_PAGE_SIZE } from '../paging';
import type { TemplateUse } from '../plan';
import type { Principal } from '../principal';
import type { StepOutline } from '../step-outline';
import { BUILD_STATUSES, RUN_STATUSES } from './build-status';
import type { JobStanding } from './run-api';

const ids = z.preprocess((given) => [given].flat(), z.array(idSchema).max(MAX_PAGE_SIZE));

const recentRun = z.object({
  id: z.number(),
  pipelineId: z.number(),
  status: z.enum(RUN_STATUSES),
  createTime: z.string(),
  message: z.string().optional(),
});
export type RecentRun = z.output<typeof recentRun>;

const buildResult = z.object({
  id: z.number(),
  runId: z.number(),
  job: z.string(),
  virtual: z.boolean().optional(),
  status: z.enum(BUILD_STATUSES),
  statusMessage: z.string().optional(),
  startTime: z.string().optional(),
  endTime: z.string().optional(),
});
export type BuildResult = z.output<typeof buildResult>;

export type JobOverview = JobStanding & { outline?: StepOutline };

export interface BuildConfiguration {
  values: JobExplanation['values'];
  templates: TemplateUse[];
  /** The pipeline's file and its includes from the same repository, as they were read. */
  files: { name: string; text: string }[];
}

const read = { service: 'workflow', method: 'GET', allow: ['user', 'build', 'pipeline'] } as const;

/** What a page would otherwise need a request a row for. */
export const overviewApi = {
  recentRuns: defineEndpoint({
    ...read,
    path: '/v4/pipelines/recentRuns',
    summary: 'List the ten newest runs of each of several pipelines; those that the caller may not read are left out',
    query: z.strictObject({ pipelineIds: ids }),
    response: z.array(recentRun),
  }),
  results: defineEndpoint({
    ...read,
    path: '/v4/pipelines/:id/results',
    summary: "List the builds of several of a pipeline's runs, with only their status and times",
    params: idParams,
    query: z.strictObject({ runIds: ids }),
    response: z.array(buildResult),
  }),
  standings: defineEndpoint({
    ...read,
    path: '/v4/events/:id/why',
    summary: 'Say of every job of a run why it started, what it waits for, or why it never will start',
    params: idParams,
    response: z.array(z.custom<JobOverview>()),
  }),
  configuration: defineEndpoint({
    ...read,
    path: '/v4/builds/:id/configuration',
    summary: "Get a build's effective configuration with the origin of each value, from the recorded files",
    params: idParams,
    response: z.custom<BuildConfiguration>(),
  }),
};

export const overviewCalls = {
  /** Those of the pipelines, runs and builds that the caller may read, and the pipelines of those runs. */
  readableSubjects: defineCall<{ caller: Principal; subjects: string[] }, string[]>('workflow', 'readableSubjects'),
  explainJob: defineCall<{ runId: number; job: string }, BuildConfiguration>('config-parser', 'explainJob'),
};
