import { markerOf, subjectsOf } from '@pawl/audit';
import type { EventFilter, SealedEvent } from '@pawl/contracts';
import { type Database, defineTable } from '@pawl/database';
import type { Fact } from '@pawl/decider';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { asSealedEvent, type EventRow, eventsTable } from './events-table';
import type { SealedLog } from './sealed-log';
import { upcast, type Upcasters } from './upcast';

const POSITIONS_PER_QUERY = 5000;
const ROWS_PER_QUERY = 200;

const eventsAsText = defineTable<Omit<EventRow, 'data'> & { data: string }>({
  ...eventsTable,
  row: undefined,
  columns: { ...eventsTable.columns, data: 'text' },
});

interface Scan extends EventFilter {
  streams?: string[];
  newestFirst?: boolean;
  /** Start after this position or, newest first, before it. */
  beyond?: number;
}

/**
 * Finds events in a service's own log. Audits are rare and appends are not, so it keeps no index: it scans in short
 * queries, between which the service goes on answering.
 */
export class LogSearch {
  constructor(
    private readonly database: Database,
    private readonly log: SealedLog,
    private readonly upcasters: Upcasters,
  ) {}

  /** Gives upcast events, among them all that were acknowledged before the call. Never call it in a transaction. */
  async *scan<E extends Fact = Fact>(scan: Scan): AsyncGenerator<SealedEvent<E>> {
    const { actor, types, streams, correlationId, subjects = [], from, to, newestFirst, beyond } = scan;
    await this.log.sealAll();
    const { position: head } = await this.log.head();
    let first = newestFirst ? 1 : (beyond ?? 0) + 1;
    let last = newestFirst ? Math.min(head, (beyond ?? Infinity) - 1) : head;
    const where = {
      actor,
      correlationId,
      type: { in: types },
      stream: { in: streams },
      time: { gte: from, lte: to },
      data: { contains: subjects[0] && markerOf(subjects[0]) },
    };
    const orderBy = { position: newestFirst ? 'desc' : 'asc' } as const;
    // Streams have an index, so one query finds their events.
    const step = streams ? head : POSITIONS_PER_QUERY;
    const limit = streams ? undefined : ROWS_PER_QUERY;

    while (first <= last) {
      const position = newestFirst
        ? { gte: Math.max(first, last - step + 1), lte: last }
        : { gte: first, lte: Math.min(last, first + step - 1) };
      const rows = await this.database.table(eventsAsText).find({ where: { ...where, position }, orderBy, limit });
      for (const row of rows) {
        const event = upcast(this.upcasters, asSealedEvent({ ...row, data: JSON.parse(row.data) as Fact }));
        if (subjects.every((subject) => subjectsOf(event).includes(subject))) yield event as SealedEvent<E>;
      }
      const cutAt = rows.length === limit ? rows.at(-1)?.position : undefined;
      if (newestFirst) last = (cutAt ?? position.gte) - 1;
      else first = (cutAt ?? position.lte) + 1;
      await nextTurn();
    }
  }

  async find<E extends Fact = Fact>(scan: Scan, limit = Infinity): Promise<SealedEvent<E>[]> {
    const events: SealedEvent<E>[] = [];
    for await (const event of this.scan<E>(scan)) {
      if (events.push(event) === limit) break;
    }
    return events;
  }
}
