import { existsSync } from 'node:fs';
import { chmod, mkdir, mkdtemp, readdir, rename, rm, stat, utimes } from 'node:fs/promises';
import path from 'node:path';
import { digestOf } from '../digest';
import { installToolkit, programFilesOf } from '../toolkit';

const UNUSED_MS = 24 * 60 * 60 * 1000;

/** Keeps one toolkit for each version of Pawl and Node. Processes may share the folder. */
export class ToolkitCache {
  private pending?: Promise<string>;

  constructor(
    private readonly distDirectory: string,
    private readonly root: string,
  ) {}

  /** The folder to mount. */
  current(): Promise<string> {
    return (this.pending ??= this.provide().finally(() => (this.pending = undefined)));
  }

  private async provide(): Promise<string> {
    const files = (await programFilesOf(this.distDirectory)).map((name) => path.join(this.distDirectory, name));
    const stats = await Promise.all([process.execPath, ...files].map((file) => stat(file)));
    const folder = path.join(this.root, digestOf(stats.map(({ size, mtimeMs }) => [size, mtimeMs])));
    if (!existsSync(folder)) await this.install(folder);
    await utimes(folder, new Date(), new Date());
    return folder;
  }

  private async install(folder: string): Promise<void> {
    await mkdir(this.root, { recursive: true });
    for (const name of await readdir(this.root)) {
      const other = path.join(this.root, name);
      const used = await stat(other).catch(() => undefined);
      if (used && Date.now() - used.mtimeMs > UNUSED_MS) await rm(other, { recursive: true, force: true });
    }
    const draft = await mkdtemp(`${folder}-`);
    try {
      await installToolkit(this.distDirectory, draft);
      await chmod(draft, 0o755);
      await rename(draft, folder);
    } catch (error) {
      await rm(draft, { recursive: true, force: true });
      if (!existsSync(folder)) throw error;
    }
  }
}
