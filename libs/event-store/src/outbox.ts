import type { SealedEvent } from '@pawl/contracts';
import { type Database, defineTable } from '@pawl/database';
import type { SealedLog } from './sealed-log';

const BATCH = 200;

/** Every event up to `position` has been published on `topic`. */
export const publishedTable = defineTable<{ topic: string; position: number }>({
  name: 'published',
  key: ['topic'],
  columns: { topic: 'text', position: 'integer' },
});

/** Hands the sealed log to a broker, in order and at least once. */
export class Outbox {
  constructor(
    private readonly database: Database,
    private readonly log: SealedLog,
  ) {}

  /** Makes this replica the one that publishes, unless another is. */
  lead(): Promise<boolean> {
    return this.database.replicas.leads('publisher');
  }

  /** Publishes the next batch, unless another replica does the publishing. Gives whether more may be waiting. */
  async publishNext(topic: string, publish: (events: SealedEvent[]) => Promise<void>): Promise<boolean> {
    if (!(await this.lead())) return false;
    const events = await this.log.read(await this.position(topic), BATCH);
    const last = events.at(-1);
    if (!last) return false;
    await publish(events);
    await this.database.table(publishedTable).put({ topic, position: last.position });
    return events.length === BATCH;
  }

  async position(topic: string): Promise<number> {
    return (await this.database.table(publishedTable).findOne({ topic }))?.position ?? 0;
  }
}
