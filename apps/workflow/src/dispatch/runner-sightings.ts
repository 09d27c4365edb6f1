import { Injectable } from '@nestjs/common';
import type { RunnerResource } from '@pawl/contracts';
import { Database, defineMigration, defineTable } from '@pawl/database';
import { LRUCache } from 'lru-cache';
import { buildsTable } from '../builds/builds.view';

const WRITE_EVERY_MS = 10_000;
const FORGET_AFTER_MS = 7 * 24 * 3600 * 1000;

type Sighting = Omit<RunnerResource, 'buildIds'>;

/** A heartbeat is no event, so this table is not a view. Losing it loses nothing that the next claims do not restore. */
export const runnersTable = defineTable<Sighting>({
  name: 'runners',
  key: ['name'],
  columns: { name: 'text', executor: 'text', tags: 'json', lastSeen: 'text' },
});

export const runnersMigration = defineMigration('runners', runnersTable);

@Injectable()
export class RunnerSightings {
  private readonly written = new LRUCache<string, true>({ max: 10_000, ttl: WRITE_EVERY_MS });

  constructor(private readonly database: Database) {}

  async claiming(runner: Omit<Sighting, 'lastSeen'>): Promise<void> {
    if (!this.isDue(JSON.stringify(runner))) return;
    const runners = this.database.table(runnersTable);
    await runners.put({ ...runner, lastSeen: new Date().toISOString() });
    await runners.delete({ lastSeen: { lt: new Date(Date.now() - FORGET_AFTER_MS).toISOString() } });
  }

  async working(name: string): Promise<void> {
    if (this.isDue(name))
      await this.database.table(runnersTable).update({ name }, { lastSeen: new Date().toISOString() });
  }

  async list(): Promise<RunnerResource[]> {
    const runners = await this.database.table(runnersTable).find({ orderBy: { name: 'asc' } });
    const running = await this.database
      .table(buildsTable)
      .find({ where: { status: { in: ['RUNNING', 'UNSTABLE'] }, endTime: null }, orderBy: { id: 'asc' } });
    return runners.map((runner) => ({
      ...runner,
      buildIds: running.filter((build) => build.runner === runner.name).map(({ id }) => id),
    }));
  }

  private isDue(key: string): boolean {
    if (this.written.has(key)) return false;
    this.written.set(key, true);
    return true;
  }
}
