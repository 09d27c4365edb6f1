import * as z from 'zod';
import { defineCall } from '../call';
import { defineEndpoint } from '../endpoint';
import { idParams } from '../paging';
import { momentSchema } from './log-api';

const exposedBuild = z.object({
  buildId: z.number(),
  runId: z.number(),
  pipelineId: z.number(),
  pipelineName: z.string(),
  job: z.string(),
  sha: z.string(),
  startTime: z.string(),
  /** RUNNING if it has not ended. */
  status: z.string(),
  /** The names of the secrets that it was given. */
  secrets: z.array(z.string()),
  /** How it came to the template: the reference as written and, unless its own file wrote that, in which template. */
  uses: z.array(z.object({ kind: z.string(), version: z.string(), requested: z.string(), via: z.string().optional() })),
});
export type ExposedBuild = z.output<typeof exposedBuild>;

/** At `path`, the log has `recorded` and today's code gives `replayed`. An absent one is missing on that side. */
const discrepancy = z.object({ path: z.string(), recorded: z.unknown().optional(), replayed: z.unknown().optional() });
export type Discrepancy = z.output<typeof discrepancy>;

const replay = z.object({
  runId: z.number(),
  same: z.boolean(),
  /** Absent for a run whose file could never be read, or that was stopped before. */
  compilation: z.object({ templates: z.array(z.string()), differences: z.array(discrepancy) }).optional(),
  /** Of the run's whole group: its restarts, and the runs that it triggered. */
  decisions: z.object({ commands: z.number(), differences: z.array(discrepancy) }),
});
export type Replay = z.output<typeof replay>;

/** A DSSE envelope. Its payload is an in-toto statement, in base64. */
const envelope = z.object({
  payloadType: z.string(),
  payload: z.string(),
  signatures: z.array(z.object({ keyid: z.string(), sig: z.string() })),
});
export type Envelope = z.output<typeof envelope>;

export const evidenceCalls = {
  replayCompilation: defineCall<{ runId: number }, Pick<Replay, 'compilation'>>('config-parser', 'replayCompilation'),
};

export const evidenceApi = {
  exposure: defineEndpoint({
    service: 'workflow',
    method: 'GET',
    path: '/v4/audit/exposure',
    summary: "List every build that ran a template; a pipeline's admin sees only that pipeline's",
    allow: ['user'],
    guests: false,
    query: z.strictObject({
      template: z
        .string()
        .regex(/^[^@]+(@\d+(\.\d+){0,2})?$/, 'must be NAME, or NAME@VERSION with a version such as 1, 1.2 or 1.2.3'),
      kind: z.enum(['job', 'pipeline']).optional(),
      from: momentSchema.optional(),
      to: momentSchema.optional(),
    }),
    response: z.array(exposedBuild),
  }),
  replay: defineEndpoint({
    service: 'workflow',
    method: 'GET',
    path: '/v4/events/:id/replay',
    summary: 'Compile and decide a run again from its record, and list the differences',
    allow: ['user'],
    guests: false,
    params: idParams,
    response: replay,
  }),
  provenance: defineEndpoint({
    service: 'workflow',
    method: 'GET',
    path: '/v4/builds/:id/provenance',
    summary: "Get a signed in-toto statement with an ended build's SLSA provenance",
    allow: ['user', 'build', 'pipeline'],
    params: idParams,
    response: envelope,
  }),
};
