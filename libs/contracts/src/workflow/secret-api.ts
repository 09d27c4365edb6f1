import * as z from 'zod';
import { defineEndpoint } from '../endpoint';
import { idParams, idSchema } from '../paging';

/** Linux refuses to start a process with a variable of 128 KiB. */
const MAX_SECRET_BYTES = 64 * 1024;

const name = z
  .string()
  .max(64)
  .regex(/^[A-Z_][A-Z0-9_]*$/, 'must be capital letters, digits and underscores, and not start with a digit');
const value = z
  .string()
  .min(1)
  .refine((text) => !text.includes('\0'), 'cannot hold a NUL, as no environment variable can')
  .refine((text) => new TextEncoder().encode(text).length <= MAX_SECRET_BYTES, 'must be at most 64 KiB');

const secretResource = z.object({
  id: z.number(),
  pipelineId: z.number(),
  name: z.string(),
  /** Only for a build that may use the secret. */
  value: z.string().optional(),
  allowInPR: z.boolean(),
});
export type SecretResource = z.output<typeof secretResource>;

export const secretApi = {
  create: defineEndpoint({
    service: 'workflow',
    method: 'POST',
    path: '/v4/secrets',
    summary: 'Create a secret',
    allow: ['user', 'pipeline'],
    body: z.strictObject({ pipelineId: idSchema, name, value, allowInPR: z.boolean() }),
    status: 201,
    response: secretResource,
  }),
  get: defineEndpoint({
    service: 'workflow',
    method: 'GET',
    path: '/v4/secrets/:id',
    summary: 'Get a secret; only a build that may use it gets the value',
    allow: ['user', 'build'],
    guests: false,
    params: idParams,
    response: secretResource,
  }),
  update: defineEndpoint({
    service: 'workflow',
    method: 'PUT',
    path: '/v4/secrets/:id',
    summary: "Change a secret's value, or whether pull requests get it",
    allow: ['user', 'pipeline'],
    params: idParams,
    body: z.strictObject({ value: value.optional(), allowInPR: z.boolean().optional() }),
    response: secretResource,
  }),
  remove: defineEndpoint({
    service: 'workflow',
    method: 'DELETE',
    path: '/v4/secrets/:id',
    summary: 'Delete a secret and its value',
    allow: ['user', 'pipeline'],
    params: idParams,
    status: 204,
  }),
  ofPipeline: defineEndpoint({
    service: 'workflow',
    method: 'GET',
    path: '/v4/pipelines/:id/secrets',
    summary: "List a pipeline's secrets, without values",
    allow: ['user', 'pipeline'],
    guests: false,
    params: idParams,
    response: z.array(secretResource),
  }),
  ofBuild: defineEndpoint({
    service: 'workflow',
    method: 'GET',
    path: '/v4/builds/:id/secrets',
    summary: 'List the secrets that a build may use; only the build itself gets the values',
    allow: ['user', 'build'],
    guests: false,
    params: idParams,
    response: z.array(secretResource),
  }),
};
