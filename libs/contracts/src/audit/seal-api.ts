import * as z from 'zod';
import { defineCall } from '../call';
import { defineEndpoint } from '../endpoint';

/** A signed statement of how far each service's log had come. */
export const checkpointSchema = z.object({
  checkpoint: z.literal(1),
  time: z.string(),
  heads: z.array(z.object({ service: z.string(), position: z.int().nonnegative(), hash: z.string() })),
  publicKey: z.string(),
  signature: z.string(),
});
export type Checkpoint = z.output<typeof checkpointSchema>;

export const exportedEventSchema = z.object({
  service: z.string(),
  position: z.int(),
  hash: z.string(),
  id: z.string(),
  type: z.string(),
  schemaVersion: z.int(),
  stream: z.string(),
  version: z.int(),
  time: z.string(),
  actor: z.string(),
  correlationId: z.string(),
  causationId: z.string().optional(),
  data: z.object({ type: z.string() }),
});
export type ExportedEvent = z.output<typeof exportedEventSchema>;

const verification = z.object({
  valid: z.boolean(),
  /** How many events were found good. */
  events: z.number(),
  checkpoint: checkpointSchema.optional(),
  problem: z
    .object({ message: z.string(), service: z.string().optional(), position: z.number().optional() })
    .optional(),
});
export type Verification = z.output<typeof verification>;

export const sealCalls = {
  head: defineCall<object, { position: number; hash: string }>('any', 'logHead'),
};

const audited = { service: 'gateway', method: 'GET', allow: ['admin', 'auditor'] } as const;

export const sealApi = {
  key: defineEndpoint({
    service: 'gateway',
    method: 'GET',
    path: '/v4/audit/key',
    summary: 'Get the Ed25519 public key that signs checkpoints and provenance',
    allow: ['public'],
    response: z.object({ publicKey: z.string(), fingerprint: z.string() }),
  }),
  checkpoint: defineEndpoint({
    ...audited,
    path: '/v4/audit/checkpoint',
    summary: 'Get a signed checkpoint of all logs, to keep elsewhere',
    response: checkpointSchema,
  }),
  export: defineEndpoint({
    ...audited,
    path: '/v4/audit/export',
    summary: 'Get a checkpoint and every event that it covers, as JSON Lines',
  }),
  verification: defineEndpoint({
    ...audited,
    path: '/v4/audit/verification',
    summary: 'Have the server check the hash chains of all logs',
    response: verification,
  }),
};
