import { Controller } from '@nestjs/common';
import {
  type Assignment,
  buildApi,
  type QueueDepth,
  workflowCalls,
  forbidden,
  runnerApi as api,
  timeoutMinutesOf,
} from '@pawl/contracts';
import { Database } from '@pawl/database';
import { Signals } from '@pawl/event-store';
import { Answers, Deadlines, Handles, type Input, requireOwnBuild } from '@pawl/service-kit';
import { startBuild } from '@pawl/workflow-engine';
import { randomInt } from 'node:crypto';
import { type Build, BuildLookup } from '../builds/build-lookup';
import { buildsTable } from '../builds/builds.view';
import { groupChannel, QUEUE_CHANNEL } from '../runs/channels';
import { RunGroups } from '../runs/run-groups';
import { GitCredentials } from '../source/git-credentials';
import { BuildSpecs } from './build-specs';
import { BuildTokens } from './build-tokens';
import { Leases } from './leases';

const CANDIDATES = 10;

@Controller()
export class DispatchController {
  constructor(
    private readonly database: Database,
    private readonly signals: Signals,
    private readonly deadlines: Deadlines,
    private readonly groups: RunGroups,
    private readonly builds: BuildLookup,
    private readonly leases: Leases,
    private readonly specs: BuildSpecs,
    private readonly tokens: BuildTokens,
    private readonly gitCredentials: GitCredentials,
  ) {}

  @Handles(api.claim)
  async claim({ body, reply }: Input<typeof api.claim>): Promise<{ assignment?: Assignment }> {
    const deadline = this.deadlines.for(reply, body.waitSeconds * 1000);
    return { assignment: await this.signals.waitFor(QUEUE_CHANNEL, deadline, () => this.claimOldest(body.runner)) };
  }

  @Handles(api.renewLease)
  async renewLease({ caller, params: { id }, reply }: Input<typeof api.renewLease>): Promise<{ ended: boolean }> {
    if (requireOwnBuild(caller, id).lease === undefined) throw forbidden('This token holds no lease');
    const { row, run } = await this.builds.get(id);
    if (row.endTime) return { ended: true };
    await this.leases.extend(id);
    const deadline = this.deadlines.for(reply, (this.leases.seconds * 1000) / 4);
    const ended = await this.signals.waitFor(groupChannel(run.groupId), deadline, () =>
      this.database.table(buildsTable).findOne({ id, endTime: { not: null } }),
    );
    return { ended: ended !== undefined };
  }

  @Handles(buildApi.token)
  async token({ params, body }: Input<typeof buildApi.token>): Promise<{ token: string }> {
    const build = await this.builds.get(params.id);
    if (build.row.startTime ?? build.row.endTime) throw forbidden('Build is already running or finished.');
    return { token: this.tokens.issue(build, body.buildTimeout) };
  }

  @Answers(workflowCalls.queueDepth)
  async queueDepth(): Promise<QueueDepth> {
    const builds = this.database.table(buildsTable);
    return {
      queued: await builds.count({ status: 'QUEUED' }),
      blocked: await builds.count({ status: 'BLOCKED' }),
      frozen: await builds.count({ status: 'FROZEN' }),
      running: await builds.count({ status: { in: ['RUNNING', 'UNSTABLE'] }, endTime: null }),
    };
  }

  private async claimOldest(runner: string): Promise<Assignment | undefined> {
    const queued = await this.database
      .table(buildsTable)
      .find({ where: { status: 'QUEUED' }, orderBy: { id: 'asc' }, limit: CANDIDATES });
    for (const build of await this.builds.complete(queued)) {
      const buildId = build.row.id;
      const lease = randomInt(2 ** 47);
      const won = await this.database.transaction(async () => {
        const { refusal } = await this.groups.execute(build.run.groupId, (group) =>
          startBuild({ buildId, runner, lease }, group),
        );
        if (!refusal) await this.leases.extend(buildId);
        return !refusal;
      });
      if (won)
        return {
          spec: await this.specs.of(build),
          token: this.tokens.issue(build, timeoutMinutesOf(build.variant), lease),
          leaseSeconds: this.leases.seconds,
          gitCredential: await this.gitCredentials.of(build.row.pipelineId, build.run.request.repository.url),
        };
    }
    return undefined;
  }
}
