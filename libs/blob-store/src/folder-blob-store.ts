import { randomUUID } from 'node:crypto';
import { mkdir, open, readdir, rename, rm, rmdir, writeFile } from 'node:fs/promises';
import path from 'node:path';
import type { Readable } from 'node:stream';
import { type BlobContent, BlobStore, namesOf } from './blob-store';

export class FolderBlobStore extends BlobStore {
  constructor(private readonly root: string) {
    super();
  }

  async put(key: string, content: BlobContent): Promise<void> {
    const file = this.fileOf(key);
    const partial = path.join(this.root, '.partial', randomUUID());
    try {
      const handle = await withFolder(partial, () => open(partial, 'wx'));
      try {
        await writeFile(handle, content);
        await handle.datasync();
      } finally {
        await handle.close();
      }
      await withFolder(file, () => rename(partial, file));
    } catch (error) {
      await rm(partial, { force: true });
      throw error;
    }
  }

  async get(key: string): Promise<Readable | undefined> {
    return (await open(this.fileOf(key)).catch(absent))?.createReadStream();
  }

  async delete(key: string): Promise<void> {
    const file = this.fileOf(key);
    await rm(file, { force: true });
    // It fails as long as the folder holds another blob.
    if (key.includes('/')) await rmdir(path.dirname(file)).catch(() => undefined);
  }

  /** Every key in the store, in no particular order. */
  async *keys(folder = ''): AsyncIterable<string> {
    for (const entry of (await readdir(path.join(this.root, folder), { withFileTypes: true }).catch(absent)) ?? []) {
      if (entry.name.startsWith('.')) continue;
      if (entry.isDirectory()) yield* this.keys(`${folder}${entry.name}/`);
      else yield folder + entry.name;
    }
  }

  private fileOf(key: string): string {
    return path.join(this.root, ...namesOf(key));
  }
}

/** Makes the file's folder if `work` misses it, and once more if a deletion took it away meanwhile. */
async function withFolder<T>(file: string, work: () => Promise<T>, attempts = 3): Promise<T> {
  try {
    return await work();
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'ENOENT' || attempts === 1) throw error;
    await mkdir(path.dirname(file), { recursive: true });
    return withFolder(file, work, attempts - 1);
  }
}

function absent(error: NodeJS.ErrnoException): undefined {
  if (error.code === 'ENOENT') return undefined;
  throw error;
}
