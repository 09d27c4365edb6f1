import type { ServiceName } from '@pawl/contracts';

/** The services whose events change what a page shows. */
export const FOLLOWED: readonly ServiceName[] = ['workflow', 'templates', 'metadata', 'notifications'];

/** A position in each log of FOLLOWED. Every replica understands it, because positions belong to the logs. */
export type Cursor = number[];

export const formatCursor = (cursor: Cursor): string => cursor.join('.');

export function parseCursor(text: unknown): Cursor | undefined {
  if (typeof text !== 'string' || !/^\d{1,15}(\.\d{1,15})*$/.test(text)) return undefined;
  const cursor = text.split('.').map(Number);
  return cursor.length === FOLLOWED.length ? cursor : undefined;
}
