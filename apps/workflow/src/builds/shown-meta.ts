import { Injectable } from '@nestjs/common';
import { type Items, type Meta, metadataCalls } from '@pawl/contracts';
import { Logger, Peers } from '@pawl/service-kit';
import type { BuildRow } from './builds.view';

/** Metadata for answers that are about something else. While its service is down, runs and builds show without it. */
@Injectable()
export class ShownMeta {
  constructor(
    private readonly peers: Peers,
    private readonly logger: Logger,
  ) {}

  async ofBuilds(rows: readonly BuildRow[]): Promise<Map<number, Meta | undefined>> {
    // A join that waits has received none.
    const wanted = rows.filter(({ status }) => status !== 'CREATED').map(({ runId, id }) => ({ runId, buildId: id }));
    const metas = wanted.length > 0 ? await this.orNone(this.peers.call(metadataCalls.read, wanted)) : [];
    return new Map(wanted.map(({ buildId }, index) => [buildId, metas[index]]));
  }

  async ofRuns(ids: number[]): Promise<{ meta: Meta; items?: Items }[]> {
    return ids.length > 0 ? this.orNone(this.peers.call(metadataCalls.readRuns, ids)) : [];
  }

  private orNone<T>(reading: Promise<T[]>): Promise<T[]> {
    return reading.catch((error: unknown) => {
      this.logger.warn({ err: error }, 'answering without metadata');
      return [];
    });
  }
}
