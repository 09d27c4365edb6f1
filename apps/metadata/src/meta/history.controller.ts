import { Controller } from '@nestjs/common';
import { metaApi as api, type MetaHistory, workflowCalls } from '@pawl/contracts';
import { Inbox } from '@pawl/event-store';
import { historyOf } from '@pawl/meta';
import { Handles, type Input, Peers } from '@pawl/service-kit';
import { RunRecords } from '../records/run-records';

@Controller()
export class HistoryController {
  constructor(
    private readonly records: RunRecords,
    private readonly inbox: Inbox,
    private readonly peers: Peers,
  ) {}

  @Handles(api.historyOfBuild)
  async ofBuild({ caller, params }: Input<typeof api.historyOfBuild>): Promise<MetaHistory> {
    const { runId, buildId } = await this.peers.call(workflowCalls.describeBuild, { buildId: params.id, caller });
    await this.inbox.catchUp('workflow');
    const { builds, conflicts } = await this.records.load(runId);
    const { received, ended = received } = builds.get(buildId) ?? {};
    return {
      keys: historyOf(await this.records.tracked(ended), [await this.records.tracked(received)]),
      conflicts: conflicts.filter(({ kept, lost }) => kept.buildId === buildId || lost.buildId === buildId),
    };
  }

  @Handles(api.historyOfRun)
  async ofRun({ caller, params }: Input<typeof api.historyOfRun>): Promise<MetaHistory> {
    await this.inbox.catchUp('workflow');
    const { pipelineId } = await this.records.run(params.id);
    await this.peers.call(workflowCalls.authorize, { caller, pipelineId, role: 'read' });
    const record = await this.records.load(params.id);
    const digests = [record.inherited?.meta, record.started, ...[...record.builds.values()].map(({ ended }) => ended)];
    const versions = await Promise.all(digests.map((digest) => this.records.tracked(digest)));
    return { keys: historyOf(await this.records.metaOfRun(record), versions), conflicts: [...record.conflicts] };
  }
}
