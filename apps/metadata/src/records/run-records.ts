import { Injectable } from '@nestjs/common';
import { type ApiError, type BuildPrincipal, forbidden, found, type Meta, type Principal } from '@pawl/contracts';
import { Database } from '@pawl/database';
import { Documents, EventStore, Inbox } from '@pawl/event-store';
import { NO_META, overlay, type TrackedMeta } from '@pawl/meta';
import { accepted, requireOwnBuild } from '@pawl/service-kit';
import {
  type BuildRecord,
  type BuildReport,
  dataSourcesOf,
  report,
  type RunRecord,
  runRecord,
  takesReports,
} from './run-record.decider';
import { type RunRow, runsTable } from './runs.view';

interface BuildKey {
  runId: number;
  buildId: number;
}

const ended = (): ApiError => forbidden('The build has ended, so what it left behind can no longer change');

@Injectable()
export class RunRecords {
  constructor(
    private readonly database: Database,
    private readonly store: EventStore,
    private readonly documents: Documents,
    private readonly inbox: Inbox,
  ) {}

  async load(runId: number): Promise<RunRecord> {
    return (await this.store.load(runRecord, runId)).state;
  }

  /** Waits for workflow's events only if the build is still unknown here. Never call it in a transaction. */
  async loadWith({ runId, buildId }: BuildKey): Promise<RunRecord> {
    const record = await this.load(runId);
    if (record.builds.get(buildId)?.received) return record;
    await this.inbox.catchUp('workflow');
    return this.load(runId);
  }

  /** The run, and then each run that the one before restarts. */
  async lineage(record: RunRecord): Promise<RunRecord[]> {
    const lineage = [record];
    for (let next = record.inherited; next; next = lineage.at(-1)?.inherited) lineage.push(await this.load(next.runId));
    return lineage;
  }

  async dataSources(buildId: number, record: RunRecord): Promise<number[]> {
    return dataSourcesOf({ buildId, job: record.builds.get(buildId)?.job ?? '' }, await this.lineage(record));
  }

  async run(id: number): Promise<RunRow> {
    return found(await this.database.table(runsTable).findOne({ id }), 'Event does not exist');
  }

  /** The caller, if it is the build itself and may still leave something behind. */
  async requireOpen(caller: Principal, buildId: number): Promise<BuildPrincipal> {
    const build = requireOwnBuild(caller, buildId);
    if (!takesReports((await this.loadWith(build)).builds.get(buildId))) throw ended();
    return build;
  }

  /** `make` runs in the transaction, so the documents that it stores are kept only with their event. */
  async report({ runId }: BuildKey, make: (record: RunRecord) => Promise<BuildReport>): Promise<void> {
    await this.database.transaction(async () =>
      accepted(await this.store.execute(runRecord, runId, async (record) => report(await make(record), record)), {
        'build-ended': ended,
      }),
    );
  }

  tracked(digest: string | undefined): Promise<TrackedMeta> {
    return digest === undefined ? Promise.resolve(NO_META) : this.documents.get<TrackedMeta>(digest);
  }

  async metaOfRun({ inherited, meta }: RunRecord): Promise<TrackedMeta> {
    return overlay(await this.tracked(inherited?.meta), await this.tracked(meta));
  }

  async valuesOfBuild({ ended, committed, received }: BuildRecord = {}): Promise<Meta> {
    return committed ? this.documents.get<Meta>(committed) : (await this.tracked(ended ?? received)).values;
  }
}
