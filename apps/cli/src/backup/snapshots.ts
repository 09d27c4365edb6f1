import Libsql from 'libsql';
import { setTimeout as sleep } from 'node:timers/promises';

const MAX_ATTEMPTS = 5000;

/** Copies one SQLite file while its server writes to it. */
class Snapshot {
  private readonly connection: Libsql.Database;

  constructor(source: string, target: string) {
    this.connection = new Libsql(target);
    this.connection.exec('pragma busy_timeout = 10000');
    this.connection.prepare('attach database ? as source').run([source]);
  }

  /** Changes whenever another connection commits. Inside a transaction, the first call fixes what the rest will see. */
  version(): number {
    return (this.connection.prepare('pragma source.data_version').get() as { data_version: number }).data_version;
  }

  pin(): number {
    this.connection.exec('begin; select count(*) from source.sqlite_master');
    return this.version();
  }

  unpin(): void {
    this.connection.exec('rollback');
  }

  copy(): void {
    const query =
      "select type, name, sql from source.sqlite_master where sql is not null and name not like 'sqlite_%' order by type desc";
    for (const { type, name, sql } of this.connection.prepare(query).all() as Record<string, string>[]) {
      this.connection.exec(sql as string);
      if (type === 'table') this.connection.exec(`insert into main."${name}" select * from source."${name}"`);
    }
    this.connection.exec('commit; detach database source');
    this.connection.close();
  }
}

/**
 * Copies several databases as they all were at one instant. Otherwise a service's copy could hold the effects of
 * events that their owner's copy lacks. No writer is held up: the attempt is repeated until none came between.
 */
export async function copyAtOneInstant(files: readonly { source: string; target: string }[]): Promise<Date> {
  const snapshots = files.map(({ source, target }) => new Snapshot(source, target));
  for (let attempt = 0; attempt < MAX_ATTEMPTS; attempt += 1) {
    const before = snapshots.map((snapshot) => snapshot.version());
    const instant = new Date();
    const pinned = snapshots.map((snapshot) => snapshot.pin());
    if (pinned.every((version, index) => version === before[index])) {
      for (const snapshot of snapshots) snapshot.copy();
      return instant;
    }
    for (const snapshot of snapshots) snapshot.unpin();
    await sleep(2);
  }
  throw new Error('The server never paused between two writes; try again under less load.');
}
