import { Controller } from '@nestjs/common';
import {
  badRequest,
  buildApi as api,
  type BuildResource,
  type BuildStatus,
  displayName,
  found,
  isClusterAdmin,
  metadataCalls,
  notFound,
  type Principal,
  timeoutMinutesOf,
} from '@pawl/contracts';
import { Database } from '@pawl/database';
import { accepted, Handles, type Input, Peers, requireOwnBuild, setLocation } from '@pawl/service-kit';
import { annotateBuild, type BuildRefusal, finishBuild, markUnstable, startBuild } from '@pawl/workflow-engine';
import { Leases } from '../dispatch/leases';
import { jobsTable } from '../pipelines/pipelines.view';
import { ManualStarts } from '../runs/manual-starts';
import { type Decider, RunGroups } from '../runs/run-groups';
import { type Build, BuildLookup } from './build-lookup';
import { BuildPresenter } from './build-presenter';
import { buildRefusals, leaseNotHeld } from './build-refusals';
import { buildsTable } from './builds.view';

type Update = Input<typeof api.update>;

@Controller()
export class BuildUpdatesController {
  constructor(
    private readonly database: Database,
    private readonly peers: Peers,
    private readonly groups: RunGroups,
    private readonly starts: ManualStarts,
    private readonly leases: Leases,
    private readonly builds: BuildLookup,
    private readonly presenter: BuildPresenter,
  ) {}

  @Handles(api.create)
  async create({ caller, body: { jobId, meta }, reply }: Input<typeof api.create>): Promise<BuildResource> {
    const { pipelineId, name } = found(
      await this.database.table(jobsTable).findOne({ id: jobId }),
      'Job does not exist',
    );
    const run = await this.starts.start({ caller, body: { pipelineId, startFrom: name, meta }, reply });
    const first = await this.database.table(buildsTable).findOne({ runId: run.id }, { id: 'asc' });
    if (!first) throw notFound(`Event ${run.id} has no build: ${run.statusMessage ?? 'its file is still being read'}`);
    setLocation(reply, first.id);
    return this.presenter.one(await this.builds.get(first.id));
  }

  @Handles(api.update)
  async update({ caller, params: { id }, body }: Update): Promise<BuildResource> {
    const build = await this.authorize(caller, id, body.status);
    const { status, meta } = body;
    if (status === 'CREATED' || status === 'QUEUED') throw badRequest(`Cannot update builds to ${status}`);
    if (meta && caller.kind === 'build' && isEnd(status) && !build.row.endTime) {
      if (caller.lease !== build.row.lease) throw leaseNotHeld();
      await this.peers.call(metadataCalls.commit, { runId: build.run.id, buildId: id, meta });
    }
    await this.database.transaction(() => this.apply(caller, build, body));
    return this.presenter.one(await this.builds.refresh(build));
  }

  private async authorize(caller: Principal, id: number, status: BuildStatus | undefined): Promise<Build> {
    if (caller.kind === 'build') return this.builds.get(requireOwnBuild(caller, id).buildId);
    const build = await this.builds.require(caller, id, 'push');
    if (status === 'ABORTED' || (status === 'FAILURE' && isClusterAdmin(caller))) return build;
    throw badRequest(
      isClusterAdmin(caller)
        ? 'Admin can only update builds to ABORTED or FAILURE'
        : 'User can only update builds to ABORTED',
    );
  }

  private async apply(caller: Principal, { row, variant }: Build, body: Update['body']): Promise<void> {
    const { status, statusMessage, statusMessageType: messageType, stats } = body;
    const command = { buildId: row.id, holder: caller.kind === 'build' ? caller : undefined };
    const execute = async (decide: Decider<BuildRefusal>): Promise<unknown> =>
      accepted(await this.groups.execute(row.groupId, decide), buildRefusals(row.id));

    const queueing = status === 'BLOCKED' || status === 'FROZEN' ? status : undefined;
    const note = { status: queueing, message: isEnd(status) ? undefined : statusMessage, messageType, stats };
    if (status === undefined || Object.values(note).some((value) => value !== undefined))
      await execute((group) => annotateBuild({ ...command, ...note }, group));

    if (status === 'RUNNING') {
      await execute((group, context) => startBuild({ ...command, context }, group));
      await this.leases.limit(row.id, timeoutMinutesOf(variant));
    } else if (status === 'UNSTABLE') {
      await execute((group) => markUnstable(command, group));
    } else if (isEnd(status)) {
      const message = statusMessage ?? (status === 'ABORTED' ? `Aborted by ${displayName(caller)}` : undefined);
      await execute((group, context) => finishBuild({ ...command, status, message, context }, group));
    }
  }
}

function isEnd(status: BuildStatus | undefined): status is 'SUCCESS' | 'FAILURE' | 'ABORTED' | 'COLLAPSED' {
  return status === 'SUCCESS' || status === 'FAILURE' || status === 'ABORTED' || status === 'COLLAPSED';
}
