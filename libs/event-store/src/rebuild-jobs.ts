import type { RebuildJob } from '@pawl/contracts';
import { type Database, defineTable } from '@pawl/database';
import { randomUUID } from 'node:crypto';
import type { Rebuilder } from './rebuilder';
import { defineTimer, type Timers } from './timers';

export const rebuildJobsTable = defineTable<RebuildJob>({
  name: 'rebuild_jobs',
  key: ['id'],
  columns: {
    id: 'text',
    check: 'boolean',
    state: 'text',
    events: 'integer',
    total: 'integer',
    differing: 'json',
    error: 'text',
  },
});

const rebuildTimer = defineTimer<{ id: string; check: boolean }>('rebuild');

/** Rebuilds that an operator asked for. Any replica can report on one, and one that is interrupted starts over. */
export class RebuildJobs {
  constructor(
    private readonly database: Database,
    private readonly timers: Timers,
    private readonly rebuilder: Rebuilder,
  ) {
    timers.handle(rebuildTimer, ({ id, check }) => this.run(id, check));
  }

  async start(check: boolean): Promise<RebuildJob> {
    const job: RebuildJob = { id: randomUUID(), check, state: 'running', events: 0, total: 0, differing: [] };
    await this.database.transaction(async () => {
      await this.database.table(rebuildJobsTable).insert(job);
      await this.timers.set(rebuildTimer, job.id, { id: job.id, check });
    });
    return job;
  }

  get(id: string): Promise<RebuildJob | undefined> {
    return this.database.table(rebuildJobsTable).findOne({ id });
  }

  private async run(id: string, check: boolean): Promise<void> {
    const record = (changes: Partial<RebuildJob>): Promise<number> =>
      this.database.table(rebuildJobsTable).update({ id }, changes);
    try {
      const result = await this.rebuilder.rebuild({ check, onProgress: (events, total) => record({ events, total }) });
      await record({ ...result, total: result.events, state: 'finished' });
    } catch (error) {
      await record({ state: 'failed', error: (error as Error).message });
    }
  }
}
