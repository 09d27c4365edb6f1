import { Controller } from '@nestjs/common';
import { differencesBetween } from '@pawl/audit';
import {
  evidenceApi as api,
  evidenceCalls,
  found,
  readsEverything,
  type Replay,
  type RunRequested,
} from '@pawl/contracts';
import { Documents, EventStore, LogSearch } from '@pawl/event-store';
import { Handles, type Input, Peers } from '@pawl/service-kit';
import { documentsOfGroup, replayGroup } from '@pawl/workflow-engine';
import { PipelineAccess } from '../access/pipeline-access';
import { GroupHistory } from './group-history';

const MISSING = 'Event does not exist';

@Controller()
export class ReplayController {
  constructor(
    private readonly search: LogSearch,
    private readonly store: EventStore,
    private readonly documents: Documents,
    private readonly peers: Peers,
    private readonly access: PipelineAccess,
  ) {}

  @Handles(api.replay)
  async replay({ caller, params: { id: runId } }: Input<typeof api.replay>): Promise<Replay> {
    const history = await GroupHistory.of(`run:${runId}`, this.search, this.store);
    const request = found(history.find('RunRequested', { runId }), MISSING).data;
    if (!readsEverything(caller)) await this.access.require(caller, request.pipelineId, 'admin', MISSING);

    const { compilation } = await this.peers.call(evidenceCalls.replayCompilation, {
      runId: compiledRunOf(request, history),
    });
    const decisions = await this.decideAgain(history);
    return {
      runId,
      same: decisions.differences.length === 0 && !compilation?.differences.length,
      compilation,
      decisions,
    };
  }

  private async decideAgain({ events }: GroupHistory): Promise<Replay['decisions']> {
    const documents = new Map<string, unknown>();
    for (const digest of documentsOfGroup(events))
      documents.set(digest, await this.documents.get(digest, 'config-parser'));
    const { commands, differences } = replayGroup(events, (digest) => documents.get(digest));
    return {
      commands,
      differences: differences.flatMap(({ version, recorded, replayed, refusal }) => {
        const path = `${recorded[0]?.type} at version ${version}`;
        return refusal === undefined
          ? differencesBetween(recorded, replayed, path)
          : { path, recorded, replayed: { refusal } };
      }),
    };
  }
}

/** A run that reuses a plan was compiled as one of its ancestors. */
function compiledRunOf({ runId, parentRunId, reusesPlan }: RunRequested, history: GroupHistory): number {
  const parent =
    reusesPlan && parentRunId !== undefined ? history.find('RunRequested', { runId: parentRunId }) : undefined;
  return parent ? compiledRunOf(parent.data, history) : runId;
}
