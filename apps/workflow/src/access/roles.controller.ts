import { Controller } from '@nestjs/common';
import {
  conflict,
  found,
  gatewayCalls,
  notFound,
  type PipelineRole,
  type Principal,
  roleApi as api,
  type RoleResource,
  workflowCalls,
} from '@pawl/contracts';
import { Database } from '@pawl/database';
import { EventStore } from '@pawl/event-store';
import { accepted, Answers, type Explanations, Handles, type Input, Peers } from '@pawl/service-kit';
import { pipeline } from '../pipelines/pipeline.decider';
import { jobsTable } from '../pipelines/pipelines.view';
import { runsTable } from '../runs/runs.view';
import { PipelineAccess } from './pipeline-access';
import { grantRole, revokeRole, type RoleRefusal } from './roles.decider';
import { type RoleRow, rolesTable } from './roles.view';

const explanations = (id: number, username: string): Explanations<RoleRefusal> => ({
  'pipeline-unknown': () => notFound(`Pipeline ${id} does not exist`),
  'no-role': () => notFound(`User ${username} has no role in pipeline ${id}`),
  'last-admin': () =>
    conflict(`User ${username} is the only admin of pipeline ${id}; make another user an admin first`),
});

@Controller()
export class RolesController {
  constructor(
    private readonly database: Database,
    private readonly store: EventStore,
    private readonly peers: Peers,
    private readonly access: PipelineAccess,
  ) {}

  @Handles(api.list)
  async list({ caller, params }: Input<typeof api.list>): Promise<RoleResource[]> {
    return (await this.grants(caller, params.id)).map(({ username, role }) => ({ username, role }));
  }

  @Handles(api.admins)
  async admins({ caller, params }: Input<typeof api.admins>): Promise<{ id: number; username: string }[]> {
    return (await this.grants(caller, params.id, 'admin')).map(({ userId, username }) => ({ id: userId, username }));
  }

  @Handles(api.grant)
  async grant({ caller, params: { id, username }, body: { role } }: Input<typeof api.grant>): Promise<RoleResource> {
    await this.access.require(caller, id, 'admin');
    const { userId } = await this.peers.call(gatewayCalls.findUser, { username });
    accepted(
      await this.store.execute(pipeline, id, (state) => grantRole({ pipelineId: id, userId, username, role }, state)),
      explanations(id, username),
    );
    return { username, role };
  }

  @Handles(api.revoke)
  async revoke({ caller, params: { id, username } }: Input<typeof api.revoke>): Promise<void> {
    await this.access.require(caller, id, 'admin');
    accepted(
      await this.store.execute(pipeline, id, (state) => revokeRole({ pipelineId: id, username }, state)),
      explanations(id, username),
    );
  }

  @Handles(api.own)
  async own({ caller, params: { id } }: Input<typeof api.own>): Promise<{ role: PipelineRole }> {
    await this.access.require(caller, id, 'read');
    return { role: (await this.access.rolesIn(caller, [id])).get(id) ?? 'read' };
  }

  @Handles(api.isAdmin)
  async isAdmin({ caller, query }: Input<typeof api.isAdmin>): Promise<boolean> {
    const id = await this.pipelineIdOf(query);
    return (await this.access.rolesIn(caller, [id])).get(id) === 'admin';
  }

  @Answers(workflowCalls.authorize)
  async authorize(request: { caller: Principal; pipelineId: number; role: PipelineRole }): Promise<object> {
    await this.access.require(request.caller, request.pipelineId, request.role);
    return {};
  }

  @Answers(workflowCalls.rolesIn)
  async rolesIn(request: { caller: Principal; pipelineIds: number[] }): Promise<Record<number, PipelineRole>> {
    return Object.fromEntries(await this.access.rolesIn(request.caller, request.pipelineIds));
  }

  private async grants(caller: Principal, pipelineId: number, role?: PipelineRole): Promise<RoleRow[]> {
    await this.access.require(caller, pipelineId, 'read');
    return this.database.table(rolesTable).find({ where: { pipelineId, role }, orderBy: { username: 'asc' } });
  }

  private async pipelineIdOf({ pipelineId, eventId, jobId = 0 }: Input<typeof api.isAdmin>['query']): Promise<number> {
    if (pipelineId !== undefined) return pipelineId;
    if (eventId !== undefined)
      return found(await this.database.table(runsTable).findOne({ id: eventId }), 'Event does not exist').pipelineId;
    return found(await this.database.table(jobsTable).findOne({ id: jobId }), 'Job does not exist').pipelineId;
  }
}
