import { Controller } from '@nestjs/common';
import { type BuildInputs, type Items, type Meta, metaApi as api, metadataCalls, workflowCalls } from '@pawl/contracts';
import { Documents, Inbox } from '@pawl/event-store';
import { describeConflict } from '@pawl/meta';
import { Answers, Handles, type Input, Peers, requireOwnBuild } from '@pawl/service-kit';
import type { RunRecord } from '../records/run-record.decider';
import { RunRecords } from '../records/run-records';

@Controller()
export class MetaController {
  constructor(
    private readonly records: RunRecords,
    private readonly documents: Documents,
    private readonly inbox: Inbox,
    private readonly peers: Peers,
  ) {}

  @Handles(api.ofBuild)
  async ofBuild({ caller, params }: Input<typeof api.ofBuild>): Promise<Meta> {
    const build = await this.peers.call(workflowCalls.describeBuild, { buildId: params.id, caller });
    return this.records.valuesOfBuild((await this.records.loadWith(build)).builds.get(build.buildId));
  }

  @Handles(api.inputs)
  async inputs({ caller, params }: Input<typeof api.inputs>): Promise<BuildInputs> {
    const build = requireOwnBuild(caller, params.id);
    const record = await this.records.loadWith(build);
    const meta = await this.records.tracked(record.builds.get(build.buildId)?.received);
    const writers = new Set(Object.values(meta.writers).map(({ buildId }) => buildId));
    return {
      meta: meta.values,
      warnings: record.conflicts.filter(({ kept }) => writers.has(kept.buildId)).map(describeConflict),
      runData: await this.records.dataSources(build.buildId, record),
    };
  }

  @Handles(api.commit)
  async commitOwn({ caller, params, body }: Input<typeof api.commit>): Promise<void> {
    await this.commit({ ...requireOwnBuild(caller, params.id), meta: body });
  }

  @Answers(metadataCalls.commit)
  async commit({ runId, buildId, meta }: { runId: number; buildId: number; meta: Meta }): Promise<object> {
    await this.records.report({ runId, buildId }, async () => ({
      type: 'BuildMetaCommitted',
      runId,
      buildId,
      meta: await this.documents.put(meta),
    }));
    return {};
  }

  /** A build's values change only by its own commit, so a build that is known here needs no word from workflow. */
  @Answers(metadataCalls.read)
  async read(wanted: { runId: number; buildId?: number }[]): Promise<Meta[]> {
    const runIds = wanted.map(({ runId }) => runId);
    const known = wanted.every(({ buildId }) => buildId !== undefined) ? await this.load(runIds) : undefined;
    const complete = wanted.every(({ runId, buildId = 0 }) => known?.get(runId)?.builds.get(buildId)?.received);
    const records = known && complete ? known : await this.loadCaughtUp(runIds);
    return Promise.all(
      wanted.map(async ({ runId, buildId }) => {
        const record = records.get(runId) as RunRecord;
        if (buildId !== undefined) return this.records.valuesOfBuild(record.builds.get(buildId));
        return (await this.records.metaOfRun(record)).values;
      }),
    );
  }

  @Answers(metadataCalls.readRuns)
  async readRuns(runIds: number[]): Promise<{ meta: Meta; items?: Items }[]> {
    const records = await this.loadCaughtUp(runIds);
    return Promise.all(
      runIds.map(async (runId) => {
        const record = records.get(runId) as RunRecord;
        return { meta: (await this.records.metaOfRun(record)).values, items: await this.itemsOf(record) };
      }),
    );
  }

  private async itemsOf({ reporters, builds }: RunRecord): Promise<Items | undefined> {
    const reports = await Promise.all(
      reporters.map((id) => this.documents.get<Items>(builds.get(id)?.items as string)),
    );
    return reports.length > 0 ? Object.fromEntries(reports.flatMap((items) => Object.entries(items))) : undefined;
  }

  private async loadCaughtUp(runIds: number[]): Promise<Map<number, RunRecord>> {
    await this.inbox.catchUp('workflow');
    return this.load(runIds);
  }

  private async load(runIds: number[]): Promise<Map<number, RunRecord>> {
    const loading = [...new Set(runIds)].map(async (runId) => [runId, await this.records.load(runId)] as const);
    return new Map(await Promise.all(loading));
  }
}
