import { Injectable } from '@nestjs/common';
import { ApiError, metadataCalls } from '@pawl/contracts';
import { truncate } from '@pawl/outbound';
import { Peers } from '@pawl/service-kit';
import { stripVTControlCharacters } from 'node:util';
import { failedStepOf, type Notice } from './notice';

const LINES = 20;
const MAX_LINE_LENGTH = 300;

/** The end of a failed step's log. It is read for each attempt, so that no log is kept for good in this service. */
@Injectable()
export class LogTails {
  constructor(private readonly peers: Peers) {}

  async of(notice: Notice): Promise<string[]> {
    const step = failedStepOf(notice);
    if (!step || !notice.build) return [];
    try {
      const lines = await this.peers.call(metadataCalls.logTail, {
        buildId: notice.build.buildId,
        step: step.name,
        lines: LINES,
      });
      return lines.map(({ m }) => truncate(stripVTControlCharacters(m).replace(/(?!\t)\p{Cc}/gu, ''), MAX_LINE_LENGTH));
    } catch (error) {
      // The log has expired.
      if (error instanceof ApiError && error.statusCode < 500) return [];
      throw error;
    }
  }
}
