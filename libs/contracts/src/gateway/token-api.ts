import * as z from 'zod';
import { defineEndpoint } from '../endpoint';
import { idParams, idSchema } from '../paging';
import { usernameParams } from './user-api';

const name = z
  .string()
  .min(1)
  .max(128)
  .regex(/^\P{Cc}*$/u, 'must hold no control characters');
const description = z.string().max(256);
const newToken = z.strictObject({
  name,
  description: description.optional(),
  expiresAt: z.iso.datetime({ offset: true }).optional(),
});
const tokenChanges = z.strictObject({ name: name.optional(), description: description.optional() });
export type NewToken = z.output<typeof newToken>;
export type TokenChanges = z.output<typeof tokenChanges>;

const tokenResource = z.object({
  id: z.number(),
  userId: z.number().optional(),
  pipelineId: z.number().optional(),
  name: z.string(),
  description: z.string().optional(),
  /** Empty if never, and otherwise right to the minute. */
  lastUsed: z.string(),
  expiresAt: z.string().optional(),
});
export type TokenResource = z.output<typeof tokenResource>;

/** The only answer that holds the value. */
const issuedToken = tokenResource.extend({ value: z.string() });
export type IssuedToken = z.output<typeof issuedToken>;

const pipelineTokenParams = idParams.extend({ tokenId: idSchema });

export const tokenApi = {
  create: defineEndpoint({
    service: 'gateway',
    method: 'POST',
    path: '/v4/tokens',
    summary: 'Create an API token for the caller',
    allow: ['user'],
    body: newToken,
    status: 201,
    response: issuedToken,
  }),
  list: defineEndpoint({
    service: 'gateway',
    method: 'GET',
    path: '/v4/tokens',
    summary: "List the caller's API tokens",
    allow: ['user'],
    guests: false,
    response: z.array(tokenResource),
  }),
  update: defineEndpoint({
    service: 'gateway',
    method: 'PUT',
    path: '/v4/tokens/:id',
    summary: "Rename or describe one of the caller's tokens",
    allow: ['user'],
    params: idParams,
    body: tokenChanges,
    response: tokenResource,
  }),
  refresh: defineEndpoint({
    service: 'gateway',
    method: 'PUT',
    path: '/v4/tokens/:id/refresh',
    summary: "Give one of the caller's tokens a new value, and end the old one",
    allow: ['user'],
    params: idParams,
    response: issuedToken,
  }),
  revoke: defineEndpoint({
    service: 'gateway',
    method: 'DELETE',
    path: '/v4/tokens/:id',
    summary: "Revoke one of the caller's tokens; an administrator may revoke any token",
    allow: ['user'],
    params: idParams,
    status: 204,
  }),
  createForUser: defineEndpoint({
    service: 'gateway',
    method: 'POST',
    path: '/v4/users/:username/tokens',
    summary: 'Create an API token for a user',
    allow: ['admin'],
    params: usernameParams,
    body: newToken,
    status: 201,
    response: issuedToken,
  }),
  ofUser: defineEndpoint({
    service: 'gateway',
    method: 'GET',
    path: '/v4/users/:username/tokens',
    summary: "List a user's API tokens",
    allow: ['admin', 'auditor'],
    params: usernameParams,
    response: z.array(tokenResource),
  }),
};

export const pipelineTokenApi = {
  create: defineEndpoint({
    service: 'gateway',
    method: 'POST',
    path: '/v4/pipelines/:id/tokens',
    summary: 'Create a token that acts for a pipeline',
    allow: ['user'],
    params: idParams,
    body: newToken,
    status: 201,
    response: issuedToken,
  }),
  list: defineEndpoint({
    service: 'gateway',
    method: 'GET',
    path: '/v4/pipelines/:id/tokens',
    summary: "List a pipeline's tokens",
    allow: ['user'],
    guests: false,
    params: idParams,
    response: z.array(tokenResource),
  }),
  update: defineEndpoint({
    service: 'gateway',
    method: 'PUT',
    path: '/v4/pipelines/:id/tokens/:tokenId',
    summary: "Rename or describe a pipeline's token",
    allow: ['user'],
    params: pipelineTokenParams,
    body: tokenChanges,
    response: tokenResource,
  }),
  refresh: defineEndpoint({
    service: 'gateway',
    method: 'PUT',
    path: '/v4/pipelines/:id/tokens/:tokenId/refresh',
    summary: "Give a pipeline's token a new value, and end the old one",
    allow: ['user'],
    params: pipelineTokenParams,
    response: issuedToken,
  }),
  revoke: defineEndpoint({
    service: 'gateway',
    method: 'DELETE',
    path: '/v4/pipelines/:id/tokens/:tokenId',
    summary: "Revoke a pipeline's token",
    allow: ['user'],
    params: pipelineTokenParams,
    status: 204,
  }),
  revokeAll: defineEndpoint({
    service: 'gateway',
    method: 'DELETE',
    path: '/v4/pipelines/:id/tokens',
    summary: 'Revoke every token of a pipeline',
    allow: ['user'],
    params: idParams,
    status: 204,
  }),
};

export const runnerTokenApi = {
  create: defineEndpoint({
    service: 'gateway',
    method: 'POST',
    path: '/v4/runners/tokens',
    summary: 'Create a token with which a runner claims builds',
    allow: ['admin'],
    body: newToken,
    status: 201,
    response: issuedToken,
  }),
  list: defineEndpoint({
    service: 'gateway',
    method: 'GET',
    path: '/v4/runners/tokens',
    summary: "List the runners' tokens",
    allow: ['admin', 'auditor'],
    response: z.array(tokenResource),
  }),
};
