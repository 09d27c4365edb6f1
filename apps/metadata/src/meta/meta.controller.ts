import { Controller } from '@nestjs/common';
import {
  type BuildFinished,
  type BuildQueued,
  type Meta,
  metaApi as api,
  metadataCalls,
  type MetadataEvent,
  type RunRequested,
  type SealedEvent,
  workflowCalls,
} from '@pawl/contracts';
import { accept } from '@pawl/decider';
import { Documents, EventStore, Inbox } from '@pawl/event-store';
import { mergeMeta } from '@pawl/meta';
import { Answers, Handles, type Input, OnEvent, Peers, requireOwnBuild } from '@pawl/service-kit';
import { type RunMeta, runMeta } from './run-meta.decider';

@Controller()
export class MetaController {
  constructor(
    private readonly store: EventStore,
    private readonly documents: Documents,
    private readonly inbox: Inbox,
    private readonly peers: Peers,
  ) {}

  @OnEvent('workflow', 'RunRequested')
  async onRunRequested({ data: { runId, meta } }: SealedEvent<RunRequested>): Promise<void> {
    if (meta) await this.record({ type: 'RunMetaChanged', runId }, () => this.documents.get<Meta>(meta, 'workflow'));
  }

  @OnEvent('workflow', 'BuildQueued')
  onBuildQueued({ data: { runId, buildId, pipelineId, jobId, job } }: SealedEvent<BuildQueued>): Promise<void> {
    const build = {
      pipelineId: `${pipelineId}`,
      eventId: `${runId}`,
      jobId: `${jobId}`,
      buildId: `${buildId}`,
      jobName: job,
    };
    return this.record({ type: 'BuildMetaReceived', runId, buildId }, async ({ run }) => ({
      ...(await this.content(run)),
      build,
    }));
  }

  @OnEvent('workflow', 'BuildFinished')
  onBuildFinished({ data: { runId, buildId } }: SealedEvent<BuildFinished>): Promise<void> {
    return this.record({ type: 'RunMetaChanged', runId }, async ({ run, builds }) =>
      mergeMeta(await this.content(run), await this.content(builds.get(buildId))),
    );
  }

  @Handles(api.ofBuild)
  async ofBuild({ caller, params }: Input<typeof api.ofBuild>): Promise<Meta> {
    const [meta = {}] = await this.read([
      await this.peers.call(workflowCalls.describeBuild, { buildId: params.id, caller }),
    ]);
    return meta;
  }

  @Handles(api.commit)
  async commitOwn({ caller, params, body }: Input<typeof api.commit>): Promise<void> {
    await this.commit({ ...requireOwnBuild(caller, params.id), meta: body });
  }

  @Answers(metadataCalls.commit)
  async commit({ runId, buildId, meta }: { runId: number; buildId: number; meta: Meta }): Promise<object> {
    await this.inbox.catchUp('workflow');
    await this.record({ type: 'BuildMetaCommitted', runId, buildId }, () => Promise.resolve(meta));
    return {};
  }

  @Answers(metadataCalls.read)
  async read(wanted: { runId: number; buildId?: number }[]): Promise<Meta[]> {
    await this.inbox.catchUp('workflow');
    return Promise.all(
      wanted.map(async ({ runId, buildId }) => {
        const { state } = await this.store.load(runMeta, runId);
        return this.content(buildId === undefined ? state.run : state.builds.get(buildId));
      }),
    );
  }

  private async content(digest: string | undefined): Promise<Meta> {
    return digest === undefined ? {} : this.documents.get<Meta>(digest);
  }

  private async record(
    event: Pick<MetadataEvent, 'type' | 'runId'> & { buildId?: number },
    compute: (state: RunMeta) => Promise<Meta>,
  ): Promise<void> {
    await this.store.execute(runMeta, event.runId, async (state) =>
      accept({ ...event, meta: await this.documents.put(await compute(state)) } as MetadataEvent),
    );
  }
}
