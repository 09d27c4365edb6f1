import { Controller } from '@nestjs/common';
import type {
  BuildFinished,
  BuildQueued,
  Meta,
  MetadataEvent,
  OfBuild,
  RunParameters,
  RunPlanned,
  RunRejected,
  SealedEvent,
} from '@pawl/contracts';
import { accept } from '@pawl/decider';
import { Documents, EventStore } from '@pawl/event-store';
import { endBuildMeta, type Moment, NO_META, type Parent, receiveMeta, type RunFacts, startRunMeta } from '@pawl/meta';
import { OnEvent } from '@pawl/service-kit';
import { type RunRecord, runRecord } from '../records/run-record.decider';
import { RunRecords } from '../records/run-records';

// They keep an event far below its size limit.
const MAX_CONFLICTS = 50;
const MAX_KEY_LENGTH = 300;

// Workflow's log has the order in which builds ended.
const momentOf = ({ position, time }: SealedEvent): Moment => ({ stamp: position, time });

/** Follows the engine: a build receives its metadata when it is queued, and hands it on when it ends. */
@Controller()
export class HandOverController {
  constructor(
    private readonly store: EventStore,
    private readonly documents: Documents,
    private readonly records: RunRecords,
  ) {}

  @OnEvent('workflow', 'RunPlanned')
  async onRunPlanned(event: SealedEvent<RunPlanned>): Promise<void> {
    await this.start(event.data.runId, event.data.parameters, event);
  }

  @OnEvent('workflow', 'RunRejected')
  onRunRejected(event: SealedEvent<RunRejected>): Promise<void> {
    return this.start(event.data.runId, undefined, event);
  }

  @OnEvent('workflow', 'BuildQueued')
  async onBuildQueued(event: SealedEvent<BuildQueued>): Promise<void> {
    const { runId, buildId, job, parents } = event.data;
    await this.record(runId, async (record) => {
      const from = {
        facts: await this.facts(runId),
        inherited: record.inherited && (await this.records.metaOfRun(await this.records.load(record.inherited.runId))),
        run: await this.records.tracked(record.meta),
        parents: await this.parents(parents, runId, record),
      };
      const meta = await this.documents.put(receiveMeta(event.data, from, momentOf(event)));
      return { type: 'BuildMetaReceived', runId, buildId, job, meta };
    });
  }

  @OnEvent('workflow', 'BuildFinished')
  async onBuildFinished(event: SealedEvent<BuildFinished>): Promise<void> {
    const { runId, buildId, status, implied } = event.data;
    const build = { ...event.data, virtual: implied === 'virtual' };
    await this.record(runId, async (record) => {
      const { received, committed } = record.builds.get(buildId) ?? {};
      const before = {
        run: await this.records.tracked(record.meta),
        received: await this.records.tracked(received),
        committed: committed === undefined ? undefined : await this.documents.get<Meta>(committed),
      };
      const { ended, run, conflicts } = endBuildMeta(build, before, momentOf(event));
      const meta = ended === before.received && received ? received : await this.documents.put(ended);
      return {
        type: 'BuildMetaMerged',
        runId,
        buildId,
        meta,
        runMeta: run === ended ? meta : await this.documents.put(run),
        conflicts: conflicts
          .slice(0, MAX_CONFLICTS)
          .map((each) => ({ ...each, key: each.key.slice(0, MAX_KEY_LENGTH) })),
        aborted: status === 'ABORTED',
      };
    });
  }

  private async start(runId: number, parameters: RunParameters | undefined, event: SealedEvent): Promise<void> {
    const run = await this.records.run(runId);
    const parent = run.parentRunId === undefined ? undefined : await this.records.run(run.parentRunId);
    const restarted = parent?.pipelineId === run.pipelineId ? parent : undefined;
    const inherited = restarted && (await this.records.metaOfRun(await this.records.load(restarted.id)));
    const given = run.given === undefined ? undefined : await this.documents.get<Meta>(run.given, 'workflow');
    const meta = startRunMeta({ runId, given, parameters }, momentOf(event));
    if (meta === NO_META && !restarted) return;
    await this.record(runId, async () => ({
      type: 'RunMetaStarted',
      runId,
      meta: await this.documents.put(meta),
      inherited: restarted && { runId: restarted.id, meta: await this.documents.put(inherited) },
    }));
  }

  private async facts(runId: number): Promise<RunFacts> {
    const { changedFiles: digest, ...run } = await this.records.run(runId);
    return { ...run, changedFiles: digest ? await this.documents.get<string[]>(digest, 'config-parser') : undefined };
  }

  private async parents(builds: OfBuild[], runId: number, own: RunRecord): Promise<Parent[]> {
    const parents: Parent[] = [];
    for (const build of builds) {
      const record = build.runId === runId ? own : await this.records.load(build.runId);
      parents.push({ ...build, meta: await this.records.tracked(record.builds.get(build.buildId)?.ended) });
    }
    return parents;
  }

  private async record(runId: number, make: (record: RunRecord) => Promise<MetadataEvent>): Promise<void> {
    await this.store.execute(runRecord, runId, async (record) => accept(await make(record)));
  }
}
