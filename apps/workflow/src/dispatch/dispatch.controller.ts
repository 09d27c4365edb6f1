import { Controller } from '@nestjs/common';
import { type Assignment, buildApi, forbidden, runnerApi as api, type RunnerResource } from '@pawl/contracts';
import { Database } from '@pawl/database';
import { Signals } from '@pawl/event-store';
import { Deadlines, Handles, type Input, requireOwnBuild } from '@pawl/service-kit';
import { BuildLookup } from '../builds/build-lookup';
import { leaseNotHeld } from '../builds/build-refusals';
import { buildsTable } from '../builds/builds.view';
import { buildEndChannel, QUEUE_CHANNEL } from '../runs/channels';
import { BuildTokens } from './build-tokens';
import { Dispatcher } from './dispatcher';
import { Leases } from './leases';
import { RunnerSightings } from './runner-sightings';

/** Thousands of running builds wait at once, and an abort's signal is lost only with a replica or its connection. */
const RUNNING_POLL_MS = 5000;
/** A runner whose renewals are all cut off by a proxy's or its own timeout would give its build up. */
const LONGEST_RENEWAL_SECONDS = 15;

@Controller()
export class DispatchController {
  constructor(
    private readonly database: Database,
    private readonly signals: Signals,
    private readonly deadlines: Deadlines,
    private readonly builds: BuildLookup,
    private readonly dispatcher: Dispatcher,
    private readonly leases: Leases,
    private readonly tokens: BuildTokens,
    private readonly sightings: RunnerSightings,
  ) {}

  @Handles(api.claim)
  async claim({ body, reply }: Input<typeof api.claim>): Promise<{ assignment?: Assignment }> {
    const { runner, executor, tags, waitSeconds } = body;
    const deadline = this.deadlines.for(reply, waitSeconds * 1000);
    await this.sightings.claiming({ name: runner, executor, tags });
    const look = (): Promise<Assignment | undefined> => this.dispatcher.assign(body, () => reply.raw.destroyed);
    return { assignment: await this.signals.waitFor(QUEUE_CHANNEL, deadline, look) };
  }

  @Handles(api.recoverClaim)
  async recoverClaim({ body }: Input<typeof api.recoverClaim>): Promise<{ assignment?: Assignment }> {
    return { assignment: await this.dispatcher.recover(body.runner, body.claimId) };
  }

  @Handles(api.renewLease)
  async renewLease({ caller, params: { id }, reply }: Input<typeof api.renewLease>): Promise<{ ended: boolean }> {
    const { lease } = requireOwnBuild(caller, id);
    if (lease === undefined) throw forbidden('This token holds no lease');
    const { row } = await this.builds.get(id);
    if (row.endTime) return { ended: true };
    if (lease !== row.lease) throw leaseNotHeld();
    await this.leases.extend(id);
    await this.sightings.working(row.runner as string);
    const deadline = this.deadlines.for(reply, Math.min(this.leases.seconds / 4, LONGEST_RENEWAL_SECONDS) * 1000);
    const look = (): Promise<unknown> => this.database.table(buildsTable).findOne({ id, endTime: { not: null } });
    const ended = await this.signals.waitFor(buildEndChannel(id), deadline, look, RUNNING_POLL_MS);
    return { ended: ended !== undefined };
  }

  @Handles(api.list)
  runners(): Promise<RunnerResource[]> {
    return this.sightings.list();
  }

  @Handles(buildApi.token)
  async token({ params, body }: Input<typeof buildApi.token>): Promise<{ token: string }> {
    const build = await this.builds.get(params.id);
    if (build.row.startTime ?? build.row.endTime) throw forbidden('Build is already running or finished.');
    if (build.row.status === 'CREATED') throw forbidden('Build is still waiting for the jobs that it requires.');
    return { token: this.tokens.issue(build, body.buildTimeout) };
  }
}
