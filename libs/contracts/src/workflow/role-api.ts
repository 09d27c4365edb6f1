import * as z from 'zod';
import { defineEndpoint } from '../endpoint';
import { usernameSchema } from '../gateway/user-api';
import { idParams, idSchema } from '../paging';

/** Each includes those before it. */
export const PIPELINE_ROLES = ['read', 'push', 'admin'] as const;
export type PipelineRole = (typeof PIPELINE_ROLES)[number];

export function roleIncludes(held: PipelineRole | undefined, needed: PipelineRole): boolean {
  return held !== undefined && PIPELINE_ROLES.indexOf(held) >= PIPELINE_ROLES.indexOf(needed);
}

const role = z.enum(PIPELINE_ROLES);
const roleResource = z.object({ username: z.string(), role });
export type RoleResource = z.output<typeof roleResource>;

const memberParams = idParams.extend({ username: usernameSchema });

export const roleApi = {
  list: defineEndpoint({
    service: 'workflow',
    method: 'GET',
    path: '/v4/pipelines/:id/roles',
    summary: 'List who has a role in a pipeline',
    allow: ['user'],
    guests: false,
    params: idParams,
    response: z.array(roleResource),
  }),
  grant: defineEndpoint({
    service: 'workflow',
    method: 'PUT',
    path: '/v4/pipelines/:id/roles/:username',
    summary: "Set a user's role in a pipeline",
    allow: ['user'],
    params: memberParams,
    body: z.strictObject({ role }),
    response: roleResource,
  }),
  revoke: defineEndpoint({
    service: 'workflow',
    method: 'DELETE',
    path: '/v4/pipelines/:id/roles/:username',
    summary: "Take away a user's role in a pipeline",
    allow: ['user'],
    params: memberParams,
    status: 204,
  }),
  admins: defineEndpoint({
    service: 'workflow',
    method: 'GET',
    path: '/v4/pipelines/:id/admins',
    summary: "List a pipeline's administrators",
    allow: ['user'],
    params: idParams,
    response: z.array(z.object({ id: z.number(), username: z.string() })),
  }),
  own: defineEndpoint({
    service: 'workflow',
    method: 'GET',
    path: '/v4/pipelines/:id/role',
    summary: 'Say which role the caller has in a pipeline',
    allow: ['user', 'build', 'pipeline'],
    params: idParams,
    response: z.object({ role }),
  }),
  isAdmin: defineEndpoint({
    service: 'workflow',
    method: 'GET',
    path: '/v4/isAdmin',
    summary: 'Say whether the caller administers a pipeline, or that of a run or job',
    allow: ['user'],
    query: z
      .strictObject({ pipelineId: idSchema.optional(), eventId: idSchema.optional(), jobId: idSchema.optional() })
      .refine((query) => Object.keys(query).length === 1, 'give exactly one of pipelineId, eventId and jobId'),
    response: z.boolean(),
  }),
  impersonateBuild: defineEndpoint({
    service: 'workflow',
    method: 'GET',
    path: '/v4/auth/token/:id',
    summary: 'Give an administrator a short-lived JWT that acts as a build',
    allow: ['user'],
    guests: false,
    params: idParams,
    response: z.object({ token: z.string() }),
  }),
};
