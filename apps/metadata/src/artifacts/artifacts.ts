import { Injectable } from '@nestjs/common';
import { type Artifact, type Principal, workflowCalls } from '@pawl/contracts';
import { Documents } from '@pawl/event-store';
import { Peers } from '@pawl/service-kit';
import type { Shelf } from '../blobs/shelves';
import type { RunRecord } from '../records/run-record.decider';
import { RunRecords } from '../records/run-records';

/** A build's uploads are named by their digests, so what an event recorded cannot be swapped afterwards. */
export const uploadsOf = (buildId: number): Shelf => ({ kind: 'artifacts', owner: String(buildId) });

@Injectable()
export class Artifacts {
  constructor(
    private readonly records: RunRecords,
    private readonly documents: Documents,
    private readonly peers: Peers,
  ) {}

  async inRecord(record: RunRecord, buildId: number): Promise<Artifact[]> {
    const manifest = record.builds.get(buildId)?.manifest;
    return manifest === undefined ? [] : this.documents.get<Artifact[]>(manifest);
  }

  async visibleTo(caller: Principal, buildId: number): Promise<Artifact[]> {
    const { runId } = await this.peers.call(workflowCalls.describeBuild, { buildId, caller });
    return this.inRecord(await this.records.load(runId), buildId);
  }
}
