import { chainHash, GENESIS_HASH } from '@pawl/audit';
import type { SealedEvent } from '@pawl/contracts';
import type { Database } from '@pawl/database';
import { coalesce } from './coalesce';
import { asSealedEvent, type EventRow, eventsTable } from './events-table';
import type { Signals } from './signals';
import { BATCHING, type ErrorReporter, WorkLoop } from './work-loop';

const BATCH = 500;
const SEALS_PER_UPDATE = 25;
const SEALED = 'sealed';

/** A service's events in one gapless, hash-chained order. This is what other services read. */
export class SealedLog {
  private readonly loop: WorkLoop;
  /** Resolves when every event that was committed before the call is sealed. Never call it in a transaction. */
  readonly sealAll = coalesce(async () => {
    if ((await this.unsealed(1)).length === 0) return;
    // A batch that is not full took all there was. To wait for an empty one could take as long as writers keep on.
    while ((await this.sealBatch()) === BATCH);
  });

  constructor(
    private readonly database: Database,
    private readonly signals: Signals,
    report: ErrorReporter,
  ) {
    this.loop = new WorkLoop('sealing', 1000, this.sealAll, report, BATCHING);
  }

  start(): void {
    this.loop.start();
  }

  wake(): void {
    this.loop.wake();
  }

  stop(): Promise<void> {
    return this.loop.stop();
  }

  onSealed(listener: () => void): () => void {
    return this.signals.subscribe(SEALED, listener);
  }

  /** Events as they were stored, not upcast, so that their hashes can be checked. */
  async read(afterPosition: number, limit: number): Promise<SealedEvent[]> {
    const where = { position: { gt: afterPosition } };
    const rows = await this.database.table(eventsTable).find({ where, orderBy: { position: 'asc' }, limit });
    return rows.map(asSealedEvent);
  }

  async head(): Promise<{ position: number; hash: string }> {
    const last = await this.database.table(eventsTable).findOne({ position: { gt: 0 } }, { position: 'desc' });
    return { position: last?.position ?? 0, hash: last?.hash ?? GENESIS_HASH };
  }

  /** Seals the oldest unsealed events, and gives their number. */
  sealBatch(): Promise<number> {
    return this.database.transaction(async () => {
      // The lock ends with the transaction, so any replica takes over from a dead one.
      await this.database.lock('sealer');
      const unsealed = await this.unsealed(BATCH);
      if (unsealed.length === 0) return 0;
      let { position, hash } = await this.head();
      const seals = unsealed.map((event) => {
        position += 1;
        hash = chainHash(hash, position, event);
        return [event.sequence, position, hash];
      });
      while (seals.length > 0) await this.store(seals.splice(0, SEALS_PER_UPDATE));
      this.signals.send(SEALED);
      return unsealed.length;
    });
  }

  private unsealed(limit: number): Promise<EventRow[]> {
    // PostgreSQL uses the index only for an order that names its first column too.
    const orderBy = { position: 'asc', sequence: 'asc' } as const;
    return this.database.table(eventsTable).find({ where: { position: null }, orderBy, limit });
  }

  private async store(seals: unknown[][]): Promise<void> {
    const rows = seals.map(() => '(cast(? as bigint), cast(? as bigint), ?)').join(', ');
    await this.database.execute(
      `update events set position = seal.column2, hash = seal.column3 from (values ${rows}) as seal where sequence = seal.column1`,
      seals.flat(),
    );
  }
}
