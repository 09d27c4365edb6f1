import type { StoredEvent } from '@pawl/contracts';
import { hash } from 'node:crypto';

export const GENESIS_HASH = '0'.repeat(64);

/** Covers the event as it was stored, its position, and through `previousHash` every event before it. */
export function chainHash(previousHash: string, position: number, event: StoredEvent): string {
  const { id, type, schemaVersion, stream, version, time, actor, correlationId, causationId = null, data } = event;
  const fields = [position, id, type, schemaVersion, stream, version, time, actor, correlationId, causationId, data];
  return hash('sha256', previousHash + JSON.stringify(fields));
}
