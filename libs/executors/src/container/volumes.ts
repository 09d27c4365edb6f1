import { randomUUID } from 'node:crypto';
import { existsSync } from 'node:fs';
import { chmod, mkdir, readdir, rename } from 'node:fs/promises';
import path from 'node:path';
import { digestOf } from '../digest';
import type { Mount } from '../executor';
import { SANDBOX_DIRECTORY } from '../remote-process';
import { TOOLKIT_DIRECTORY } from '../toolkit';
import type { RootHelper } from './root-helper';
import type { Usage } from './usage';

const RESERVED = new RegExp(`^(/|${SANDBOX_DIRECTORY}|${TOOLKIT_DIRECTORY}(/.*)?)$`);

/** Named volumes as folders of the runner, so that they behave alike under Docker and Podman. */
export class Volumes {
  private readonly turns = new Map<string, Promise<unknown>>();

  constructor(
    private readonly root: string,
    private readonly helper: RootHelper,
    private readonly usage: Usage,
  ) {}

  /** Gives the value of a `--volume` option for the build whose folder is `directory`. */
  async mount(directory: string, { volume, target, mode }: Mount): Promise<string> {
    const place = path.posix.resolve('/', target);
    if (!target.startsWith('/') || /[:,\0]/.test(target))
      throw new Error(`The volume's path ${JSON.stringify(target)} must be absolute, and without ":" or ",".`);
    if (RESERVED.test(place)) throw new Error(`A volume cannot be mounted at ${place}, which the build needs.`);

    const key = digestOf(volume);
    const kept = this.keptFolder(key);
    const isShared = mode === 'read-write' || mode === 'read-only';
    const folder = isShared ? kept : path.join(this.scratchOf(directory), mode, key);
    if (mode !== 'build') await this.usage.hold(directory, key);
    await this.inTurn(key, async () => {
      if (existsSync(folder)) return;
      await mkdir(folder, { recursive: true });
      // The image's user may be anyone. The folders above keep the machine's other users out.
      await chmod(folder, 0o777);
      if (!isShared && mode !== 'build' && existsSync(kept)) await this.helper.copy(kept, folder);
    });
    return `${folder}:${place}:${mode === 'read-only' ? 'ro,z' : 'z'}`;
  }

  async release(directory: string, succeeded: boolean): Promise<void> {
    const scratch = this.scratchOf(directory);
    if (!existsSync(scratch)) return;
    const copies = path.join(scratch, 'copy-on-write');
    for (const key of succeeded && existsSync(copies) ? await readdir(copies) : []) {
      const kept = this.keptFolder(key);
      await this.inTurn(key, async () => {
        await mkdir(kept, { recursive: true });
        await rename(kept, path.join(scratch, `replaced-${key}`));
        await rename(path.join(copies, key), kept);
      });
    }
    await this.helper.remove(scratch);
  }

  /** It is moved aside first, so that a removal that is cut short leaves no half of a volume to a build. */
  async remove(key: string): Promise<void> {
    const aside = this.scratchOf(key);
    await mkdir(aside, { recursive: true });
    if (existsSync(this.keptFolder(key))) await rename(this.keptFolder(key), path.join(aside, randomUUID()));
    await this.helper.remove(aside);
  }

  removeOrphans(): Promise<void> {
    return this.helper.remove(path.join(this.root, 'scratch'));
  }

  private keptFolder(key: string): string {
    return path.join(this.root, 'kept', key);
  }

  private scratchOf(directory: string): string {
    return path.join(this.root, 'scratch', digestOf(directory));
  }

  /** Nobody copies a volume while it is being replaced. */
  private async inTurn(key: string, work: () => Promise<void>): Promise<void> {
    const turn = (this.turns.get(key) ?? Promise.resolve()).then(work, work);
    this.turns.set(key, turn);
    try {
      await turn;
    } finally {
      if (this.turns.get(key) === turn) this.turns.delete(key);
    }
  }
}
