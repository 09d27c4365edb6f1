import { Controller } from '@nestjs/common';
import {
  badRequest,
  buildApi as api,
  type BuildResource,
  type BuildStatus,
  displayName,
  forbidden,
  isClusterAdmin,
  metadataCalls,
  notFound,
  type Principal,
} from '@pawl/contracts';
import { accepted, type Explanations, Handles, type Input, Peers, requireOwnBuild } from '@pawl/service-kit';
import { type BuildRefusal, finishBuild, markUnstable, startBuild } from '@pawl/workflow-engine';
import { RunGroups } from '../runs/run-groups';
import { type Build, BuildLookup } from './build-lookup';
import { BuildPresenter } from './build-presenter';

type Update = Input<typeof api.update>;

const explanations = (id: number): Explanations<BuildRefusal> => ({
  'build-unknown': () => notFound('Build does not exist'),
  'build-ended': () => forbidden('Can only update RUNNING, QUEUED, BLOCKED, FROZEN, or UNSTABLE builds'),
  'build-already-started': () => forbidden(`Can not update status to RUNNING. Build Id: ${id} is still running.`),
});

@Controller()
export class BuildUpdatesController {
  constructor(
    private readonly peers: Peers,
    private readonly groups: RunGroups,
    private readonly builds: BuildLookup,
    private readonly presenter: BuildPresenter,
  ) {}

  @Handles(api.update)
  async update({ caller, params: { id }, body }: Update): Promise<BuildResource> {
    await this.apply(caller, await this.authorize(caller, id, body.status), body);
    return this.presenter.one(await this.builds.get(id));
  }

  private async authorize(caller: Principal, id: number, status: BuildStatus): Promise<Build> {
    if (caller.kind === 'build') return this.builds.get(requireOwnBuild(caller, id).buildId);
    const build = await this.builds.require(caller, id, 'push');
    if (status === 'ABORTED' || (status === 'FAILURE' && isClusterAdmin(caller))) return build;
    throw badRequest(
      isClusterAdmin(caller)
        ? 'Admin can only update builds to ABORTED or FAILURE'
        : 'User can only update builds to ABORTED',
    );
  }

  private async apply(
    caller: Principal,
    { row, run }: Build,
    { status, statusMessage, meta }: Update['body'],
  ): Promise<void> {
    const buildId = row.id;
    if (status === 'RUNNING' || status === 'UNSTABLE') {
      const decide = status === 'RUNNING' ? startBuild : markUnstable;
      accepted(await this.groups.execute(run.groupId, (group) => decide({ buildId }, group)), explanations(buildId));
      return;
    }
    if (status !== 'SUCCESS' && status !== 'FAILURE' && status !== 'ABORTED')
      throw badRequest(`Cannot update builds to ${status}`);
    if (meta && caller.kind === 'build' && !row.endTime)
      await this.peers.call(metadataCalls.commit, { runId: run.id, buildId, meta });
    const message = statusMessage ?? (status === 'ABORTED' ? `Aborted by ${displayName(caller)}` : undefined);
    accepted(
      await this.groups.executePlanned(run, (context, group) =>
        finishBuild({ buildId, status, message, context }, group),
      ),
      explanations(buildId),
    );
  }
}
