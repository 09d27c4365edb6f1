import { defineCall } from '../call';
import type { Artifact } from './artifact-api';
import type { Items } from './item-api';
import type { LogLine } from './log-api';
import type { Meta } from './meta-api';

/** Lists are answered in the order of the request, and reflect all that workflow has acknowledged. */
export const metadataCalls = {
  commit: defineCall<{ runId: number; buildId: number; meta: Meta }, object>('metadata', 'commit'),
  /** The metadata of builds or, without a `buildId`, of runs. */
  read: defineCall<{ runId: number; buildId?: number }[], Meta[]>('metadata', 'read'),
  /** The metadata of runs, with their cimd items if they have any. */
  readRuns: defineCall<number[], { meta: Meta; items?: Items }[]>('metadata', 'readRuns'),
  /** The last lines of a step's log, oldest first. */
  logTail: defineCall<{ buildId: number; step: string; lines: number }, LogLine[]>('metadata', 'logTail'),
  /** They are listed for good, even when their content has expired. */
  artifacts: defineCall<{ runId: number; buildId: number }, Artifact[]>('metadata', 'artifacts'),
};
