import { MAX_META_DEPTH, nestsTooDeep } from '@pawl/meta';
import * as z from 'zod';
import { defineCall } from '../call';
import { defineEndpoint } from '../endpoint';
import { idParams } from '../paging';
import type { Repository } from '../repository';
import { RUN_STATUSES } from './build-status';

const key = z.string().min(1).max(500);
const variables = z.record(z.string().regex(/^[A-Za-z_]\w*$/), z.string());
const handedData = z
  .unknown()
  .refine((data) => !nestsTooDeep(data), `it may nest at most ${MAX_META_DEPTH} levels deep`);
const waitSeconds = z.number().min(0).max(60).default(20);

const awaitAnswer = z.object({ state: z.enum(['resolved', 'waiting', 'dead']), data: z.unknown().optional() });
export type AwaitAnswer = z.output<typeof awaitAnswer>;

const runRequest = z.strictObject({
  /** The repository, as `group/name`. A build leaves it out to start its own revision. */
  slug: z.string().min(1).max(500).optional(),
  event: z
    .string()
    .max(200)
    .regex(/^(api|web)_trigger(_.+)?$/, 'must be api_trigger or web_trigger, perhaps with a suffix after "_"')
    .default('api_trigger'),
  branch: z.string().min(1).max(250).optional(),
  sha: z
    .string()
    .regex(/^[0-9a-f]{40}([0-9a-f]{24})?$/, 'must be a full commit hash')
    .optional(),
  title: z.string().max(512).optional(),
  env: variables.optional(),
  /** The names in `env` whose values the logs must not show. */
  hidden: z.array(z.string()).optional(),
  /** For a build: the text to use in place of .cnb.yml. */
  config: z
    .string()
    .max(512 * 1024)
    .optional(),
  /** A second request with the same id starts nothing. */
  requestId: z.string().max(100).optional(),
  /** For `cnb:trigger`: how many starts by builds lead up to this one. */
  depth: z.int().nonnegative().optional(),
});
export type CnbRunRequest = z.input<typeof runRequest>;

const runOutcome = z.object({
  id: z.number(),
  pipelineId: z.number(),
  status: z.enum(RUN_STATUSES),
  message: z.string().optional(),
  /** Those of the last job of the pipeline that ended last. */
  exports: variables.optional(),
});
export type CnbRunOutcome = z.output<typeof runOutcome>;

const ofBuild = { service: 'workflow', allow: ['build'], params: idParams } as const;
const ofRuns = { service: 'workflow', allow: ['user', 'pipeline', 'build'] } as const;

export const cnbApi = {
  start: defineEndpoint({
    ...ofRuns,
    method: 'POST',
    path: '/v4/cnb/runs',
    summary: 'Fire an api_trigger or web_trigger event of a .cnb.yml, with variables that stay out of the log',
    body: runRequest,
    status: 201,
    response: runOutcome,
  }),
  outcome: defineEndpoint({
    ...ofRuns,
    method: 'GET',
    path: '/v4/cnb/runs/:id',
    summary: 'Wait for the end of such a run, and get its exports',
    params: idParams,
    query: z.strictObject({ waitSeconds: z.coerce.number().min(0).max(60).default(0) }),
    response: runOutcome,
  }),
  readFile: defineEndpoint({
    ...ofBuild,
    method: 'POST',
    path: '/v4/builds/:id/cnb/files',
    summary: 'Read a file that imports, settingsFrom or optionsFrom names',
    body: z.strictObject({ reference: z.string().min(1).max(2048), image: z.string().max(1024).optional() }),
    response: z.object({ base64: z.string() }),
  }),
  resolve: defineEndpoint({
    ...ofBuild,
    method: 'POST',
    path: '/v4/builds/:id/cnb/resolve',
    summary: 'Resolve a key for the pipelines of the run that await it; false if another job has',
    body: z.strictObject({ key, step: z.string().max(200), data: handedData.optional() }),
    response: z.object({ resolved: z.boolean() }),
  }),
  await: defineEndpoint({
    ...ofBuild,
    method: 'POST',
    path: '/v4/builds/:id/cnb/await',
    summary: 'Await a key; while the answer is "waiting", ask again',
    /** `stalledOn` lists the keys that the build awaits, if it can do nothing else meanwhile. */
    body: z.strictObject({ key, stalledOn: z.array(key).max(1000), waitSeconds }),
    response: awaitAnswer,
  }),
  reportExports: defineEndpoint({
    ...ofBuild,
    method: 'PUT',
    path: '/v4/builds/:id/cnb/exports',
    summary: "Leave the exports of a pipeline's last job for whoever started the run",
    body: variables,
    status: 204,
  }),
};

export interface FileQuestion {
  /** Its credential opens the repository. */
  pipelineId?: number;
  /** Its branch is the branch, tag or commit to read, unless `revision` is given. */
  repository: Repository;
  path: string;
  revision?: { sha: string; tag?: string; pullRequest?: { number: number; ref?: string } };
}

export type FileAnswer = { base64: string } | { unreadable: string };

export const cnbCalls = {
  /** Nothing is kept of it: it may hold secrets. */
  readFile: defineCall<FileQuestion, FileAnswer>('config-parser', 'readFile'),
  /** Reads a file of another repository, if the one at `url` may include it. */
  readInclude: defineCall<{ url: string; pipelineId?: number; reference: string }, FileAnswer>(
    'workflow',
    'readInclude',
  ),
};
