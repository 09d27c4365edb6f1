import { mkdir, readdir, rm, stat, writeFile } from 'node:fs/promises';
import path from 'node:path';

/**
 * Knows when builds last used each of the things of one kind that this runner made. Each has an empty file, named by its
 * digest, whose date says so: an image has no such date, and a build can change a volume's.
 */
export class Usage {
  /** By the folder of each running build. */
  private readonly held = new Map<string, Set<string>>();
  private readonly removing = new Map<string, Promise<unknown>>();

  constructor(private readonly folder: string) {}

  /** Call it before looking whether the thing exists. It then stays until the build is released. */
  async hold(directory: string, key: string): Promise<void> {
    this.held.set(directory, (this.held.get(directory) ?? new Set<string>()).add(key));
    await this.removing.get(key)?.catch(() => undefined);
    await this.note(key);
  }

  /** For a key that a user gave, which may be of another runner's making. */
  async holdIfKnown(directory: string, key: string): Promise<void> {
    if ((await this.keys()).includes(key)) await this.hold(directory, key);
  }

  async release(directory: string): Promise<void> {
    try {
      for (const key of this.held.get(directory) ?? []) await this.note(key);
    } finally {
      this.held.delete(directory);
    }
  }

  /** Removes what was last used before `time`. What cannot be removed is tried again by the next call. */
  async prune(time: number, remove: (key: string) => Promise<void>, report: (error: Error) => void): Promise<void> {
    const removeIfOld = async (key: string): Promise<void> => {
      const file = path.join(this.folder, key);
      if ((await stat(file)).mtimeMs >= time) return;
      await remove(key);
      await rm(file);
    };
    for (const key of await this.keys()) {
      if (this.removing.has(key) || [...this.held.values()].some((keys) => keys.has(key))) continue;
      const removal = removeIfOld(key);
      this.removing.set(key, removal);
      await removal.catch(report);
      this.removing.delete(key);
    }
  }

  private keys(): Promise<string[]> {
    return readdir(this.folder).catch(() => []);
  }

  private async note(key: string): Promise<void> {
    await mkdir(this.folder, { recursive: true });
    await writeFile(path.join(this.folder, key), '');
  }
}
