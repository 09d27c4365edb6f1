import type { PipelineEvent, RoleGranted } from '@pawl/contracts';
import { accept, type Decision, type Refusal, refuse } from '@pawl/decider';
import type { Pipeline } from '../pipelines/pipeline.decider';

export type RoleRefusal = Refusal<'pipeline-unknown'> | Refusal<'last-admin'> | Refusal<'no-role'>;

function isLastAdmin(username: string, { roles }: Pipeline): boolean {
  return roles.get(username) === 'admin' && [...roles.values()].filter((role) => role === 'admin').length === 1;
}

export function grantRole(grant: Omit<RoleGranted, 'type'>, state: Pipeline): Decision<PipelineEvent, RoleRefusal> {
  if (!state.exists) return refuse('pipeline-unknown');
  if (state.roles.get(grant.username) === grant.role) return accept();
  return isLastAdmin(grant.username, state) ? refuse('last-admin') : accept({ type: 'RoleGranted', ...grant });
}

export function revokeRole(
  { pipelineId, username }: { pipelineId: number; username: string },
  state: Pipeline,
): Decision<PipelineEvent, RoleRefusal> {
  if (!state.exists) return refuse('pipeline-unknown');
  if (!state.roles.has(username)) return refuse('no-role');
  return isLastAdmin(username, state) ? refuse('last-admin') : accept({ type: 'RoleRevoked', pipelineId, username });
}
