import type { SealedEvent, StoredEvent } from '@pawl/contracts';
import { defineTable } from '@pawl/database';

export interface EventRow extends StoredEvent {
  /** The order of insertion. It has gaps and commits out of order, so only the sealer reads it. */
  sequence?: number;
  commandId?: string;
  position?: number;
  hash?: string;
}

export const eventsTable = defineTable<EventRow>({
  name: 'events',
  key: ['sequence'],
  columns: {
    sequence: 'serial',
    id: 'text',
    type: 'text',
    schemaVersion: 'integer',
    stream: 'text',
    version: 'integer',
    time: 'text',
    actor: 'text',
    correlationId: 'text',
    causationId: 'text',
    commandId: 'text',
    data: 'json',
    position: 'integer',
    hash: 'text',
  },
  unique: [['stream', 'version']],
  indexes: [['position', 'sequence']],
});

export function asSealedEvent({ sequence, commandId, ...event }: EventRow): SealedEvent {
  return event as SealedEvent;
}
