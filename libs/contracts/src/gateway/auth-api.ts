import * as z from 'zod';
import { defineEndpoint } from '../endpoint';
import { CLUSTER_ROLES } from '../principal';
import { usernameSchema } from './user-api';

/** A browser reads `//host` and `/\host` as another site, and drops tabs and line breaks before it does. */
const localPath = z
  .string()
  .max(1000)
  .regex(/^\/(?![/\\])[!-~]*$/, 'must be a path on this server, such as /pipelines/1');

const identity = z.object({
  kind: z.enum(['anonymous', 'guest', 'user', 'pipeline', 'runner', 'build']),
  scopes: z.array(z.string()),
  username: z.string().optional(),
  role: z.enum(CLUSTER_ROLES).optional(),
  pipelineId: z.number().optional(),
  buildId: z.number().optional(),
});
export type IdentityResource = z.output<typeof identity>;

const signInContext = z.object({
  context: z.string(),
  displayName: z.string(),
  autoDeployKeyGeneration: z.boolean(),
  readOnly: z.boolean().optional(),
});
export type SignInContext = z.output<typeof signInContext>;

export const authApi = {
  status: defineEndpoint({
    service: 'gateway',
    method: 'GET',
    path: '/v4/status',
    summary: 'Say whether Pawl is ready',
    allow: ['public'],
  }),
  token: defineEndpoint({
    service: 'gateway',
    method: 'GET',
    path: '/v4/auth/token',
    summary: "Exchange an API token, or the caller's own credential, for a JWT",
    allow: ['public'],
    query: z.strictObject({ api_token: z.string().optional() }),
    response: z.object({ token: z.string() }),
  }),
  whoAmI: defineEndpoint({
    service: 'gateway',
    method: 'GET',
    path: '/v4/auth/me',
    summary: 'Say who the caller is',
    allow: ['public'],
    response: identity,
  }),
  contexts: defineEndpoint({
    service: 'gateway',
    method: 'GET',
    path: '/v4/auth/contexts',
    summary: 'List the ways to sign in; each starts at /v4/auth/login/CONTEXT',
    allow: ['public'],
    response: z.array(signInContext),
  }),
  signInWithToken: defineEndpoint({
    service: 'gateway',
    method: 'POST',
    path: '/v4/auth/session',
    summary: "Open a browser session with a user's token",
    allow: ['public'],
    body: z.strictObject({ token: z.string().trim().min(1).max(4000) }),
    response: identity,
  }),
  signInAsGuest: defineEndpoint({
    service: 'gateway',
    method: 'GET',
    path: '/v4/auth/login/guest',
    summary: 'Open a browser session as a guest',
    allow: ['public'],
    query: z.strictObject({ redirect: localPath.default('/v4/auth/token') }),
    status: 302,
  }),
  startOidc: defineEndpoint({
    service: 'gateway',
    method: 'GET',
    path: '/v4/auth/login/oidc',
    summary: 'Send the browser to the OpenID Connect provider',
    allow: ['public'],
    query: z.strictObject({ redirect: localPath.default('/') }),
    status: 302,
  }),
  finishOidc: defineEndpoint({
    service: 'gateway',
    method: 'GET',
    path: '/v4/auth/login/oidc/callback',
    summary: "Open a browser session with the provider's answer",
    allow: ['public'],
    query: z.object({
      code: z.string().optional(),
      state: z.string().optional(),
      iss: z.string().optional(),
      error: z.string().optional(),
      error_description: z.string().optional(),
    }),
    status: 302,
  }),
  createLink: defineEndpoint({
    service: 'gateway',
    method: 'POST',
    path: '/v4/auth/links',
    summary: 'Create a link that signs a user in once; without a name, the caller',
    allow: ['admin'],
    body: z.strictObject({
      username: usernameSchema.optional(),
      redirect: localPath.default('/'),
      lifetimeSeconds: z.int().min(1).max(604_800).default(3600),
    }),
    status: 201,
    response: z.object({ url: z.string(), expiresAt: z.string() }),
  }),
  followLink: defineEndpoint({
    service: 'gateway',
    method: 'GET',
    path: '/v4/auth/links/:code',
    summary: 'Open a browser session with a sign-in link, and use the link up',
    allow: ['public'],
    params: z.object({ code: z.string() }),
    status: 302,
  }),
  signOut: defineEndpoint({
    service: 'gateway',
    method: 'POST',
    path: '/v4/auth/logout',
    summary: 'End the browser session, and the JWTs made from it',
    allow: ['public'],
    response: z.object({}),
  }),
};
