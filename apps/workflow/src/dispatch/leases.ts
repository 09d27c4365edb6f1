import { Injectable } from '@nestjs/common';
import { defineTimer, Timers } from '@pawl/event-store';
import { defineSetting, Settings } from '@pawl/service-kit';
import { finishBuild } from '@pawl/workflow-engine';
import * as z from 'zod';
import { BuildLookup } from '../builds/build-lookup';
import { RunGroups } from '../runs/run-groups';

export const leaseSeconds = defineSetting(
  'PAWL_LEASE_SECONDS',
  z.coerce.number().min(1).max(3600).default(60),
  'It is how long a runner may be silent before its build fails.',
);

const leaseTimer = defineTimer<{ buildId: number }>('lease');

/** A lease is a timer that its runner keeps pushing back. */
@Injectable()
export class Leases {
  readonly seconds: number;

  constructor(
    settings: Settings,
    private readonly timers: Timers,
    private readonly groups: RunGroups,
    private readonly builds: BuildLookup,
  ) {
    this.seconds = settings.get(leaseSeconds);
    timers.handle(leaseTimer, ({ buildId }) => this.expire(buildId));
  }

  extend(buildId: number): Promise<void> {
    return this.timers.set(leaseTimer, buildId, { buildId }, Date.now() + this.seconds * 1000);
  }

  private async expire(buildId: number): Promise<void> {
    const { row, run } = await this.builds.get(buildId);
    if (row.endTime) return;
    const message = `The runner ${row.runner} stopped answering.`;
    await this.groups.executePlanned(run, (context, group) =>
      finishBuild({ buildId, status: 'FAILURE', message, context }, group),
    );
  }
}
