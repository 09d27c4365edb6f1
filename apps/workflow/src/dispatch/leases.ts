import { Injectable } from '@nestjs/common';
import { Timers } from '@pawl/event-store';
import { defineSetting, Settings } from '@pawl/service-kit';
import { finishBuild } from '@pawl/workflow-engine';
import * as z from 'zod';
import { BuildLookup } from '../builds/build-lookup';
import { RunGroups } from '../runs/run-groups';
import { TEARDOWN_MINUTES } from './build-tokens';
import { leaseTimer } from './lease-timer';

export const leaseSeconds = defineSetting(
  'PAWL_LEASE_SECONDS',
  z.coerce.number().min(1).max(3600).default(60),
  'It is how long a runner may be silent before its build fails.',
);

/** A lease is a timer that its runner keeps pushing back. */
@Injectable()
export class Leases {
  readonly seconds: number;
  private readonly upSince = Date.now();

  constructor(
    settings: Settings,
    private readonly timers: Timers,
    private readonly groups: RunGroups,
    private readonly builds: BuildLookup,
  ) {
    this.seconds = settings.get(leaseSeconds);
    timers.handle(leaseTimer, ({ buildId }) => this.expire(buildId));
  }

  extend(buildId: number, from = Date.now()): Promise<void> {
    return this.timers.set(leaseTimer, buildId, { buildId }, Math.ceil(from + this.seconds * 1000));
  }

  /** For a build that runs by other means, and so renews nothing: it has its job's timeout. */
  limit(buildId: number, minutes: number): Promise<void> {
    return this.extend(buildId, Date.now() + (minutes + TEARDOWN_MINUTES) * 60_000);
  }

  private async expire(buildId: number): Promise<void> {
    // While Pawl itself was away, a live runner had nobody to answer to.
    if (Date.now() < this.upSince + this.seconds * 1000) return this.extend(buildId, this.upSince);
    const { row } = await this.builds.get(buildId);
    const message =
      row.runner === undefined
        ? 'Its time is up, and its end was never reported.'
        : `The runner ${row.runner} stopped answering.`;
    await this.groups.execute(row.groupId, (group, context) =>
      finishBuild({ buildId, status: 'FAILURE', message, context }, group),
    );
  }
}
