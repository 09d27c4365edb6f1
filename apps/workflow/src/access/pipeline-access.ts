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
import { currentCause, inThePresent } from '@pawl/event-store';
import { type PipelineRow, pipelinesTable } from '../pipelines/pipelines.view';
import { roleOf } from './role-of';
import { rolesTable } from './roles.view';

const asksAboutThePast = (): boolean => currentCause()?.asOf !== undefined;

/** The one place that decides who may do what to a pipeline. Rights are those of today, even to see the past. */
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
    const held = asksAboutThePast()
      ? (await this.rolesIn(caller, [id])).get(id)
      : await this.roleFor(caller, pipeline, role);
    if (roleIncludes(held, role)) return pipeline;
    throw refusal(caller, role);
  }

  /** A pipeline that the caller may not read, or that does not exist, is left out. */
  async rolesIn(caller: Principal, ids: readonly number[]): Promise<Map<number, PipelineRole>> {
    // Only those who read everything see the past of a deleted pipeline.
    const seesDeleted = asksAboutThePast() && readsEverything(caller);
    const roles = new Map<number, PipelineRole>(seesDeleted ? ids.map((id) => [id, 'read']) : []);
    await inThePresent(async () => {
      const grants = await this.grantsOf(caller, ids);
      for (const pipeline of await this.database.table(pipelinesTable).find({ where: { id: { in: ids } } })) {
        const role = roleOf(caller, pipeline, grants.get(pipeline.id));
        if (role) roles.set(pipeline.id, role);
      }
    });
    return roles;
  }

  /** The condition on `pipelinesTable` for those that a signed-in caller may read. */
  async visibleTo(caller: Principal): Promise<Where<PipelineRow>> {
    if (readsEverything(caller)) return {};
    if (asksAboutThePast()) {
      const today = await inThePresent(async () =>
        this.database.table(pipelinesTable).find({ where: await this.visibleTo(caller) }),
      );
      return { $or: [{ id: { in: today.map(({ id }) => id) } }] };
    }
    const own = 'pipelineId' in caller ? [caller.pipelineId] : [...(await this.grantsOf(caller)).keys()];
    return { $or: [{ private: false }, { id: { in: own } }] };
  }

  // Most requests read a pipeline that is not private, and need no look at the grants.
  private async roleFor(
    caller: Principal,
    pipeline: PipelineRow,
    needed: PipelineRole,
  ): Promise<PipelineRole | undefined> {
    const ungranted = roleOf(caller, pipeline);
    if (roleIncludes(ungranted, needed)) return ungranted;
    return roleOf(caller, pipeline, (await this.grantsOf(caller, [pipeline.id])).get(pipeline.id));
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
