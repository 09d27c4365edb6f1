import type { SealedEvent } from '@pawl/contracts';
import { type Database, defineTable } from '@pawl/database';
import { hash } from 'node:crypto';
import { setImmediate as nextTurn } from 'node:timers/promises';
import type { Inbox, LogReader } from './inbox';
import type { SealedLog } from './sealed-log';
import { ShadowTables } from './shadow-tables';
import { upcast, type Upcasters } from './upcast';
import { project, type View } from './view';

const BATCH = 1000;

/** The definition that each view's tables were built from. */
export const viewStatesTable = defineTable<{ name: string; fingerprint: string }>({
  name: 'view_states',
  key: ['name'],
  columns: { name: 'text', fingerprint: 'text' },
});

export interface RebuildOptions {
  /** Compare with the live tables, and leave them as they are. */
  check?: boolean;
  onProgress?: (done: number, total: number) => Promise<unknown>;
}

export interface RebuildResult {
  events: number;
  /** With `check`, the tables whose rows differ from a rebuild. */
  differing: string[];
}

/** The events that feed a group of views. */
interface Feed {
  /** The position up to which events can be replayed without holding writers back. */
  settledPosition(): Promise<number>;
  /** Called once writers are locked out, before the last events are read. */
  complete(): Promise<void>;
  read(afterPosition: number): Promise<SealedEvent[]>;
  applicable(events: SealedEvent[]): Promise<SealedEvent[]>;
}

const fingerprintOf = ({ revision, source, tables, on }: View): string =>
  hash('sha256', JSON.stringify([revision, source, tables, Object.keys(on).sort()]));

/** Builds views from the logs beside the live ones, and switches over in one transaction. It runs no subscriber. */
export class Rebuilder {
  constructor(
    private readonly database: Database,
    private readonly views: readonly View[],
    private readonly upcasters: Upcasters,
    private readonly log: SealedLog,
    private readonly inbox: Inbox,
    private readonly readLog: LogReader,
  ) {}

  rebuild(options: RebuildOptions = {}): Promise<RebuildResult> {
    return this.rebuildSelected(() => Promise.resolve(this.views), options);
  }

  /** Builds the views that are new, or whose definition has changed. */
  async rebuildOutdated(): Promise<void> {
    const outdated = async (): Promise<View[]> => {
      const built = new Map(
        (await this.database.table(viewStatesTable).find()).map((row) => [row.name, row.fingerprint]),
      );
      return this.views.filter((view) => built.get(view.name) !== fingerprintOf(view));
    };
    // A replica with nothing to build does not wait for another's rebuild.
    if ((await outdated()).length > 0) await this.rebuildSelected(outdated, {});
  }

  private async rebuildSelected(
    select: () => Promise<readonly View[]>,
    options: RebuildOptions,
  ): Promise<RebuildResult> {
    const result: RebuildResult = { events: 0, differing: [] };
    await this.database.exclusively(async () => {
      await ShadowTables.dropAbandoned(this.database);
      const views = await select();
      for (const source of new Set(views.map((view) => view.source))) {
        const feed = source === undefined ? this.ownFeed() : this.foreignFeed(source);
        const { events, differing } = await this.rebuildFrom(
          feed,
          views.filter((view) => view.source === source),
          options,
        );
        result.events += events;
        result.differing.push(...differing);
      }
      await ShadowTables.dropAbandoned(this.database);
    });
    return result;
  }

  private async rebuildFrom(feed: Feed, views: View[], { check, onProgress }: RebuildOptions): Promise<RebuildResult> {
    const shadows = new ShadowTables(
      this.database,
      views.flatMap((view) => view.tables),
    );
    const replay = async (events: SealedEvent[]): Promise<void> => {
      for (const event of await feed.applicable(events)) await project(views, upcast(this.upcasters, event), shadows);
    };
    await this.database.transaction(() => shadows.create());

    const settled = await feed.settledPosition();
    let position = 0;
    while (position < settled) {
      const events = (await feed.read(position)).filter((event) => event.position <= settled);
      await this.database.transaction(() => replay(events));
      position = events.at(-1)?.position ?? settled;
      await onProgress?.(position, settled);
      await nextTurn();
    }

    return this.database.transaction(async () => {
      await this.database.lockOutWriters();
      await feed.complete();
      let reached = position;
      for (let events = await feed.read(reached); events.length > 0; events = await feed.read(reached)) {
        await replay(events);
        reached += events.length;
      }
      if (check) return { events: reached, differing: await shadows.differing() };
      await shadows.replaceOriginals();
      await this.database
        .table(viewStatesTable)
        .put(...views.map((view) => ({ name: view.name, fingerprint: fingerprintOf(view) })));
      return { events: reached, differing: [] };
    });
  }

  private ownFeed(): Feed {
    return {
      settledPosition: async () => (await this.log.head()).position,
      complete: async () => {
        while ((await this.log.sealBatch()) > 0);
      },
      read: (after) => this.log.read(after, BATCH),
      applicable: (events) => Promise.resolve(events),
    };
  }

  private foreignFeed(source: string): Feed {
    return {
      settledPosition: () => this.inbox.checkpoint(source),
      complete: () => Promise.resolve(),
      read: async (after) => {
        // With nothing consumed there is nothing to replay, so a first start does not wait for the source.
        const remaining = (await this.inbox.checkpoint(source)) - after;
        return remaining > 0 ? this.readLog(source, after, Math.min(BATCH, remaining)) : [];
      },
      applicable: (events) => this.inbox.handledAmong(source, events),
    };
  }
}
