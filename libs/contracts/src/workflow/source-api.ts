import * as z from 'zod';
import { defineEndpoint } from '../endpoint';
import { idParams, idSchema, pageQuery } from '../paging';
import type { GitCredential } from '../repository';

// Git's credential protocol is made of lines.
const line = z
  .string()
  .min(1)
  .max(4096)
  .regex(/^\P{Cc}*$/u, 'it must be one line');

export const gitCredentialSchema = z.discriminatedUnion('kind', [
  z.strictObject({ kind: z.literal('password'), username: line.default('git'), password: line }),
  z.strictObject({
    kind: z.literal('ssh-key'),
    privateKey: z
      .string()
      .max(16_384)
      .regex(/-----BEGIN [A-Z ]*PRIVATE KEY-----/, 'it must be a private key in PEM or OpenSSH form'),
    knownHosts: z.string().max(65_536).optional(),
  }),
]) satisfies z.ZodType<GitCredential>;

const sourceResource = z.object({
  /** What kind of credential is stored. Its value is never shown. */
  credential: z.enum(['password', 'ssh-key']).optional(),
  polling: z.object({ seconds: z.number(), problem: z.string().optional() }).optional(),
  webhook: z.object({
    url: z.string(),
    secret: z.string(),
    registrations: z.array(z.object({ repository: z.string(), problem: z.string().optional() })),
  }),
});
export type SourceResource = z.output<typeof sourceResource>;

const handledResource = z.object({
  pipelineId: z.number(),
  summary: z.string(),
  runIds: z.array(z.number()),
  reason: z.string().optional(),
});
export type HandledResource = z.output<typeof handledResource>;

const ofPipeline = { service: 'workflow', allow: ['user'], params: idParams } as const;

export const sourceApi = {
  webhook: defineEndpoint({
    service: 'workflow',
    method: 'POST',
    path: '/v4/webhooks',
    summary: "Take a webhook of GitHub, GitLab or Gitea, signed with the pipeline's secret or the installation's",
    allow: ['public'],
    query: z.object({ pipeline: idSchema.optional() }),
    response: z.object({ message: z.string(), pipelines: z.array(handledResource) }),
  }),
  get: defineEndpoint({
    ...ofPipeline,
    method: 'GET',
    path: '/v4/pipelines/:id/source',
    summary: 'Show how a pipeline reaches its repository and hears of changes, with the secret of its webhook',
    response: sourceResource,
  }),
  setCredential: defineEndpoint({
    ...ofPipeline,
    method: 'PUT',
    path: '/v4/pipelines/:id/source/credential',
    summary: 'Store the credential of a private repository, after trying it',
    body: gitCredentialSchema,
    status: 204,
  }),
  removeCredential: defineEndpoint({
    ...ofPipeline,
    method: 'DELETE',
    path: '/v4/pipelines/:id/source/credential',
    summary: "Forget the repository's credential",
    status: 204,
  }),
  setPolling: defineEndpoint({
    ...ofPipeline,
    method: 'PUT',
    path: '/v4/pipelines/:id/source/polling',
    summary: 'Look for new commits and tags at an interval; 0 turns it off',
    body: z.strictObject({ seconds: z.int().min(0).max(86_400) }),
    status: 204,
  }),
  rotateWebhookSecret: defineEndpoint({
    ...ofPipeline,
    method: 'POST',
    path: '/v4/pipelines/:id/source/webhook-secret',
    summary: "Replace the secret of the pipeline's webhook",
    response: sourceResource,
  }),
  registerWebhooks: defineEndpoint({
    ...ofPipeline,
    allow: ['user', 'pipeline'],
    method: 'POST',
    path: '/v4/pipelines/:id/sync/webhooks',
    summary: "Register the pipeline's webhook at its host and at the repositories that it subscribes to",
    status: 204,
  }),
  events: defineEndpoint({
    ...ofPipeline,
    allow: ['user', 'pipeline'],
    method: 'GET',
    path: '/v4/pipelines/:id/source/events',
    summary: 'List what the host has reported, and which runs each report started or why none',
    query: pageQuery,
    response: z.array(handledResource.extend({ time: z.string() })),
  }),
};
