import { Injectable } from '@nestjs/common';
import {
  ApiError,
  displayName,
  forbidden,
  found,
  isClusterAdmin,
  type PipelineRole,
  type Principal,
  readsEverything,
  roleIncludes,
} from '@pawl/contracts';
import { Database, type Where } from '@pawl/database';
import { type PipelineRow, pipelinesTable } from '../pipelines/pipelines.view';
import { roleOf } from './role-of';
import { rolesTable } from './roles.view';

/** The one place that decides who may do what to a pipeline. */
@Injectable()
export class PipelineAccess {
  constructor(private readonly database: Database) {}

  /** Gives the pipeline if the caller has the role in it. `missing` is the message for a pipeline that is not there. */
  async require(
    caller: Principal,
    id: number,
    role: PipelineRole,
    missing = `Pipeline ${id} does not exist`,
  ): Promise<PipelineRow> {
    const pipeline = found(await this.database.table(pipelinesTable).findOne({ id }), missing);
    // Most requests read a pipeline that is not private, and need no look at the grants.
    if (roleIncludes(roleOf(caller, pipeline), role)) return pipeline;
    if (roleIncludes(roleOf(caller, pipeline, (await this.grantsOf(caller, [id])).get(id)), role)) return pipeline;
    throw refusal(caller, role);
  }

  /** A pipeline that the caller may not read, or that does not exist, is left out. */
  async rolesIn(caller: Principal, ids: readonly number[]): Promise<Map<number, PipelineRole>> {
    const grants = await this.grantsOf(caller, ids);
    const roles = new Map<number, PipelineRole>();
    for (const pipeline of await this.database.table(pipelinesTable).find({ where: { id: { in: ids } } })) {
      const role = roleOf(caller, pipeline, grants.get(pipeline.id));
      if (role) roles.set(pipeline.id, role);
    }
    return roles;
  }

  /** The condition on `pipelinesTable` for those that a signed-in caller may read. */
  async visibleTo(caller: Principal): Promise<Where<PipelineRow>> {
    if (readsEverything(caller)) return {};
    const own = 'pipelineId' in caller ? [caller.pipelineId] : [...(await this.grantsOf(caller)).keys()];
    return { $or: [{ private: false }, { id: { in: own } }] };
  }

  private async grantsOf(caller: Principal, ids?: readonly number[]): Promise<Map<number, PipelineRole>> {
    if (caller.kind !== 'user' || isClusterAdmin(caller)) return new Map();
    const where = { username: caller.username, pipelineId: { in: ids } };
    const grants = await this.database.table(rolesTable).find({ where });
    return new Map(grants.map(({ pipelineId, role }) => [pipelineId, role]));
  }
}

// The words and statuses are Screwdriver's, the 401 for the token of another pipeline included.
function refusal(caller: Principal, role: PipelineRole): ApiError {
  if (caller.kind === 'pipeline')
    return new ApiError(role === 'push' ? 401 : 403, 'Token does not have permission to this pipeline');
  const lacking = role === 'read' ? 'pull access for this pipeline' : `${role} permission for this repo`;
  return forbidden(`User ${displayName(caller)} does not have ${lacking}`);
}
