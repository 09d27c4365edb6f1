import type { Readable } from 'node:stream';

/** Bytes that are never events: logs, artifacts and caches. A key is names joined by `/`. */
export abstract class BlobStore {
  /** A reader sees the old content or all of the new. */
  abstract put(key: string, content: Readable | string): Promise<void>;
  abstract get(key: string): Promise<Readable | undefined>;
  /** The names of the blobs directly under `folder`, in order. */
  abstract list(folder: string): Promise<string[]>;
}
