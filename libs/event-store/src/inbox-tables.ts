import type { SealedEvent } from '@pawl/contracts';
import { defineTable } from '@pawl/database';

/** Every event of `source` up to `position` has been consumed. */
export const checkpointsTable = defineTable<{ source: string; position: number; hash: string }>({
  name: 'checkpoints',
  key: ['source'],
  columns: { source: 'text', position: 'integer', hash: 'text' },
});

export interface ParkedEvent {
  source: string;
  stream: string;
  version: number;
  event: SealedEvent;
  error: string;
  parkedAt: string;
}

export const parkedTable = defineTable<ParkedEvent>({
  name: 'parked',
  key: ['source', 'stream', 'version'],
  columns: { source: 'text', stream: 'text', version: 'integer', event: 'json', error: 'text', parkedAt: 'text' },
});
