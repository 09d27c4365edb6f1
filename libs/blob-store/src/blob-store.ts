import type { Readable } from 'node:stream';

export type BlobContent = AsyncIterable<Uint8Array> | string;

/** Bytes that are never events: logs, artifacts and caches. A key is names joined by `/`. */
export abstract class BlobStore {
  /** A reader sees the old content or all of the new. If `content` fails, nothing changes. */
  abstract put(key: string, content: BlobContent): Promise<void>;
  abstract get(key: string): Promise<Readable | undefined>;
  /** Deleting what does not exist is no error. */
  abstract delete(key: string): Promise<void>;
}

export function namesOf(key: string): string[] {
  const names = key.split('/');
  if (names.some((name) => name === '' || name.startsWith('.'))) throw new Error(`"${key}" is not a blob key.`);
  return names;
}
