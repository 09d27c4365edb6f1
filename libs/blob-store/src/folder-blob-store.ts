import { randomUUID } from 'node:crypto';
import { mkdir, open, readdir, rename, rm, writeFile } from 'node:fs/promises';
import path from 'node:path';
import type { Readable } from 'node:stream';
import { BlobStore } from './blob-store';

export class FolderBlobStore extends BlobStore {
  constructor(private readonly root: string) {
    super();
  }

  async put(key: string, content: Readable | string): Promise<void> {
    const file = this.fileOf(key);
    const partial = path.join(this.root, '.partial', randomUUID());
    await Promise.all([file, partial].map((each) => mkdir(path.dirname(each), { recursive: true })));
    try {
      await writeFile(partial, content, { flush: true });
      await rename(partial, file);
    } catch (error) {
      await rm(partial, { force: true });
      throw error;
    }
  }

  async get(key: string): Promise<Readable | undefined> {
    return (await open(this.fileOf(key)).catch(absent))?.createReadStream();
  }

  async list(folder: string): Promise<string[]> {
    const entries = (await readdir(this.fileOf(folder), { withFileTypes: true }).catch(absent)) ?? [];
    return entries
      .filter((entry) => entry.isFile())
      .map((entry) => entry.name)
      .sort();
  }

  private fileOf(key: string): string {
    const names = key.split('/');
    if (names.some((name) => ['', '.', '..'].includes(name))) throw new Error(`"${key}" is not a blob key.`);
    return path.join(this.root, ...names);
  }
}

function absent(error: NodeJS.ErrnoException): undefined {
  if (error.code === 'ENOENT') return undefined;
  throw error;
}
