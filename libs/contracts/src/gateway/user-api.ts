import * as z from 'zod';
import { defineEndpoint } from '../endpoint';
import { pageQuery } from '../paging';
import { CLUSTER_ROLES } from '../principal';

/** Names that would be taken for a route, or for one of Pawl's own actors. */
const RESERVED_NAMES = ['settings', 'guest', 'anonymous', 'system'];
const MAX_SETTINGS_CHARACTERS = 16_000;
const MAX_SETTINGS_LEVELS = 10;

/** Names are lowercase, so that no two users differ by case alone. */
export const usernameSchema = z
  .string()
  .toLowerCase()
  .regex(/^[a-z0-9][a-z0-9._@+-]{0,127}$/, 'must be up to 128 letters, digits and . _ @ + -, a letter or digit first')
  .refine((name) => !RESERVED_NAMES.includes(name), 'is reserved');
export const usernameParams = z.object({ username: usernameSchema });

/** Preferences that Pawl keeps for a client and does not read. */
export const preferencesSchema = z
  .record(z.string(), z.unknown())
  .refine(
    (settings) =>
      isShallow(settings, MAX_SETTINGS_LEVELS) && JSON.stringify(settings).length <= MAX_SETTINGS_CHARACTERS,
    `must be at most ${MAX_SETTINGS_CHARACTERS} characters of JSON, in at most ${MAX_SETTINGS_LEVELS} levels`,
  );

function isShallow(value: unknown, levels: number): boolean {
  if (typeof value !== 'object' || value === null) return true;
  return levels > 0 && Object.values(value).every((inner) => isShallow(inner, levels - 1));
}

const role = z.enum(CLUSTER_ROLES);
const email = z.email().max(254).toLowerCase();

const userResource = z.object({
  id: z.number(),
  username: z.string(),
  role,
  email: z.string().optional(),
  disabled: z.boolean(),
  createTime: z.string().optional(),
});
export type UserResource = z.output<typeof userResource>;

export const userApi = {
  create: defineEndpoint({
    service: 'gateway',
    method: 'POST',
    path: '/v4/users',
    summary: 'Create a user',
    allow: ['admin'],
    body: z.strictObject({ username: usernameSchema, role: role.default('member'), email: email.optional() }),
    status: 201,
    response: userResource,
  }),
  list: defineEndpoint({
    service: 'gateway',
    method: 'GET',
    path: '/v4/users',
    summary: 'List users',
    allow: ['admin', 'auditor'],
    query: pageQuery.extend({ search: z.string().optional() }),
    response: z.array(userResource),
  }),
  get: defineEndpoint({
    service: 'gateway',
    method: 'GET',
    path: '/v4/users/:username',
    summary: 'Get a user',
    allow: ['admin', 'auditor'],
    params: usernameParams,
    // Screwdriver has one user for each name and context. Pawl has one for each name.
    query: z.strictObject({ scmContext: z.string().optional() }),
    response: userResource,
  }),
  update: defineEndpoint({
    service: 'gateway',
    method: 'PUT',
    path: '/v4/users/:username',
    summary: "Change a user's role or e-mail address, or disable the user",
    allow: ['admin'],
    params: usernameParams,
    body: z.strictObject({ role: role.optional(), email: email.optional(), disabled: z.boolean().optional() }),
    response: userResource,
  }),
  settings: defineEndpoint({
    service: 'gateway',
    method: 'GET',
    path: '/v4/users/settings',
    summary: "Get the caller's preferences",
    allow: ['user'],
    guests: false,
    response: z.record(z.string(), z.unknown()),
  }),
  updateSettings: defineEndpoint({
    service: 'gateway',
    method: 'PUT',
    path: '/v4/users/settings',
    summary: "Set some of the caller's preferences",
    allow: ['user'],
    body: z.strictObject({ settings: preferencesSchema.default({}) }),
    response: z.record(z.string(), z.unknown()),
  }),
  resetSettings: defineEndpoint({
    service: 'gateway',
    method: 'DELETE',
    path: '/v4/users/settings',
    summary: "Forget the caller's preferences",
    allow: ['user'],
    response: z.record(z.string(), z.unknown()),
  }),
};
