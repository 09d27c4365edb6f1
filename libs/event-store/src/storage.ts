import {
  type AnyTable,
  Database,
  type DatabaseLocation,
  defineMigration,
  type MigrationDefinition,
} from '@pawl/database';
import { Counters, countersTable } from './counters';
import { Documents, documentsTable } from './documents';
import { EventStore } from './event-store';
import { eventsTable } from './events-table';
import { Inbox, type LogReader } from './inbox';
import { checkpointsTable, parkedTable } from './inbox-tables';
import { LogSearch } from './log-search';
import { Outbox, publishedTable } from './outbox';
import { PastViews } from './past-views';
import { RebuildJobs, rebuildJobsTable } from './rebuild-jobs';
import { Rebuilder, viewStatesTable } from './rebuilder';
import { SealedLog } from './sealed-log';
import { Signals } from './signals';
import { Timers, timersTable } from './timers';
import type { Upcasters } from './upcast';
import type { View } from './view';
import type { ErrorReporter } from './work-loop';

/** What a service keeps, beyond what every service has. */
export interface StorageDefinition {
  readonly views?: readonly View[];
  readonly counters?: readonly string[];
  /** Tables for what may never be an event, such as secrets. A migration creates each of them. */
  readonly tables?: readonly AnyTable[];
  readonly migrations?: readonly MigrationDefinition[];
}

interface Surroundings {
  readonly upcasters: Upcasters;
  readonly readLog: LogReader;
  readonly fetchDocument: (owner: string, digest: string) => Promise<string | undefined>;
  readonly report: ErrorReporter;
}

export interface Storage {
  readonly database: Database;
  readonly store: EventStore;
  readonly log: SealedLog;
  readonly inbox: Inbox;
  readonly outbox: Outbox;
  readonly rebuilder: Rebuilder;
  readonly rebuildJobs: RebuildJobs;
  readonly search: LogSearch;
  readonly timers: Timers;
  readonly counters: Counters;
  readonly documents: Documents;
  readonly signals: Signals;
}

export const storeTables: readonly AnyTable[] = [
  eventsTable,
  documentsTable,
  countersTable,
  timersTable,
  checkpointsTable,
  parkedTable,
  publishedTable,
  viewStatesTable,
  rebuildJobsTable,
];

export const storeMigrations = [defineMigration('0000-event-store', ...storeTables)];

/** Opens and migrates a service's database. The caller then brings the views up to date, and starts the log and timers. */
export async function openStorage(
  location: DatabaseLocation,
  { views = [], counters: counterNames = [], migrations = [] }: StorageDefinition,
  { upcasters, readLog, fetchDocument, report }: Surroundings,
): Promise<Storage> {
  const database = await Database.open(location, [...storeMigrations, ...migrations]);
  const signals = new Signals(database);
  const log = new SealedLog(database, signals, report);
  const inbox = new Inbox(database, views, upcasters, readLog, report);
  const counters = new Counters(database);
  await counters.declare(counterNames);
  const timers = new Timers(database, report);
  const rebuilder = new Rebuilder(database, views, upcasters, log, inbox, readLog);
  const search = new LogSearch(database, log, upcasters);
  const pastViews = new PastViews(views, search);
  database.redirectTables((definition) => pastViews.tablesFor(definition));
  return {
    database,
    signals,
    log,
    inbox,
    counters,
    outbox: new Outbox(database, log),
    store: new EventStore(
      database,
      views.filter((view) => view.source === undefined),
      upcasters,
      log,
    ),
    rebuilder,
    rebuildJobs: new RebuildJobs(database, timers, rebuilder),
    search,
    timers,
    documents: new Documents(database, fetchDocument),
  };
}
