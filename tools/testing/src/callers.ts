import type { ApiClient } from '@pawl/api-client';
import { type ClusterRole, type PipelineRole, roleApi, tokenApi, userApi } from '@pawl/contracts';

export interface TestUser {
  role?: ClusterRole;
  /** Roles, by pipeline id. */
  pipelines?: Record<number, PipelineRole>;
}

/** Creates a user with these roles, and gives a token of that user. */
export async function createUser(
  admin: ApiClient,
  username: string,
  { role, pipelines = {} }: TestUser,
): Promise<string> {
  await admin.call(userApi.create, { body: { username, role } });
  for (const [id, granted] of Object.entries(pipelines))
    await admin.call(roleApi.grant, { params: { id: Number(id), username }, body: { role: granted } });
  return (await admin.call(tokenApi.createForUser, { params: { username }, body: { name: 'test' } })).value;
}
