import { ScratchDatabase, type Tables } from '@pawl/database';
import { LRUCache } from 'lru-cache';
import { currentCause } from './cause';
import type { LogSearch } from './log-search';
import { project, type View } from './view';

const CACHED_VIEWS = 32;
/** An event's time precedes its commit, so the past is settled only after the longest transaction. */
const SETTLED_AFTER_MS = 60_000;

/** Time travel: while the cause has an `asOf`, a view's tables are those that its events up to that time give. */
export class PastViews {
  private readonly viewOfTable: ReadonlyMap<object, View>;
  private readonly cache = new LRUCache<string, Tables>({ max: CACHED_VIEWS, ttl: 10 * 60_000, ttlAutopurge: true });

  constructor(
    views: readonly View[],
    private readonly search: LogSearch,
  ) {
    const own = views.filter((view) => view.source === undefined);
    this.viewOfTable = new Map(own.flatMap((view) => view.tables.map((table) => [table, view] as const)));
  }

  tablesFor(definition: object): Tables | undefined {
    const cause = currentCause();
    const view = cause?.asOf === undefined ? undefined : this.viewOfTable.get(definition);
    if (!cause?.asOf || !view) return undefined;
    const { asOf, correlationId } = cause;
    const key = [view.name, asOf, Date.parse(asOf) < Date.now() - SETTLED_AFTER_MS ? '' : correlationId].join(' ');
    const tables = this.cache.get(key) ?? new ScratchDatabase(view.tables, (empty) => this.replay(view, asOf, empty));
    this.cache.set(key, tables);
    return tables;
  }

  private async replay(view: View, to: string, tables: Tables): Promise<void> {
    for await (const event of this.search.scan({ types: Object.keys(view.on), to }))
      await project([view], event, tables);
  }
}
