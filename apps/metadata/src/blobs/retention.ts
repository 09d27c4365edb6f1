import { Injectable, type OnModuleInit } from '@nestjs/common';
import { defineTimer, Timers } from '@pawl/event-store';
import { Settings } from '@pawl/service-kit';
import { Logs } from '../logs/logs';
import { retentions } from '../settings';
import { Shelves } from './shelves';

const HOUR_MS = 3_600_000;
const DAY_MS = 24 * HOUR_MS;

const sweepTimer = defineTimer<object>('sweep-blobs');

/** Deletes expired blobs, at every start and then hourly. Events and the digests in them stay. */
@Injectable()
export class Retention implements OnModuleInit {
  constructor(
    private readonly settings: Settings,
    private readonly timers: Timers,
    private readonly shelves: Shelves,
    private readonly logs: Logs,
  ) {}

  async onModuleInit(): Promise<void> {
    this.timers.handle(sweepTimer, () => this.sweep());
    await this.timers.set(sweepTimer, 'all', {});
  }

  private async sweep(): Promise<void> {
    const cutoff = (what: keyof typeof retentions): number => {
      const days = this.settings.get(retentions[what]);
      return days === 0 ? 0 : Math.max(0, Math.floor(Date.now() - days * DAY_MS));
    };
    await this.shelves.remove({ kind: 'caches', usedAt: { lt: cutoff('caches') } });
    await this.shelves.remove({ kind: { in: ['artifacts', 'run-data'] }, usedAt: { lt: cutoff('artifacts') } });
    const more = await this.logs.expire(cutoff('logs'));
    await this.timers.set(sweepTimer, 'all', {}, Date.now() + (more ? 0 : HOUR_MS));
  }
}
