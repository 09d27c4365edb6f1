import { type Awaiter, canStillBeResolved, isUrl, parseFileUrl } from '@pawl/cnb-rules';
import type { AwaitAnswer, CnbPipeline, CnbRunOutcome, CnbRunRequest, LockAnswer, LockOptions } from '@pawl/contracts';
import type { CnbHost } from '@pawl/launcher';
import { repositoryName } from '@pawl/scm';
import { readFile } from 'node:fs/promises';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import type { WorkingTree } from './working-tree';

const LOOK_AGAIN_MS = 50;
const HOUR_IN_SECONDS = 3600;

/** Stands where the server would, for the pipelines of one run of `pawl run`. */
export class LocalCnb {
  /** Of the job that ended last. */
  exports: Record<string, string> = {};
  private readonly running = new Map<number, Awaiter>();
  private readonly resolved = new Map<string, { by: string; data: unknown }>();
  private readonly holders = new Map<string, { claim: string; until: number }>();
  private readonly waitingSince = new Map<string, number>();

  constructor(
    private readonly tree: WorkingTree,
    private readonly apply: (request: CnbRunRequest) => Promise<{ id: number; ended: Promise<CnbRunOutcome> }>,
  ) {}

  /** Call it for all builds of the run before any of them can await a key, and `end` for each afterwards. */
  hostFor(buildId: number, pipeline: CnbPipeline): CnbHost {
    const awaiter: Awaiter = { pipeline, stalledOn: [] };
    this.running.set(buildId, awaiter);
    return {
      readFile: (reference) => this.readFile(reference),
      takeLock: (claim, options) => this.takeLock(claim, options),
      freeLock: (claim) => {
        for (const [key, holder] of this.holders) if (holder.claim === claim) this.holders.delete(key);
        return Promise.resolve();
      },
      resolve: (key, step, data) => {
        const by = `${buildId}/${step}`;
        if (!this.resolved.has(key)) this.resolved.set(key, { by, data });
        return Promise.resolve(this.resolved.get(key)?.by === by);
      },
      awaitKey: (key, stalledOn) => this.awaitKey(Object.assign(awaiter, { stalledOn }), key),
      giveUpKey: () => Promise.resolve(void (awaiter.stalledOn = [])),
      startRun: async (request) => {
        if (request.slug !== undefined)
          throw new Error('cnb:trigger needs a server, which knows the other repository.');
        const { id, ended } = await this.apply(request);
        return { id, url: 'in this terminal', ended: () => ended };
      },
      reportExports: (exports) => Promise.resolve(void (this.exports = exports)),
      // The working tree is what was asked for.
      sourceMoved: () => Promise.resolve(false),
    };
  }

  end(buildId: number): void {
    this.running.delete(buildId);
  }

  private async readFile(reference: string): Promise<Uint8Array> {
    const { url, rootDir = '' } = this.tree.repository;
    const linked = isUrl(reference) ? parseFileUrl(reference) : undefined;
    if (isUrl(reference) && linked?.slug !== repositoryName(url).name)
      throw new Error(`${reference} cannot be read: only a server can read other repositories.`);
    const file = path.posix.join('/', linked?.path ?? path.posix.join(rootDir, reference));
    return readFile(path.join(fileURLToPath(url), file)).catch(() => {
      throw new Error(`${reference} cannot be read: it is not a file of the working tree.`);
    });
  }

  private async takeLock(claim: string, options: LockOptions): Promise<LockAnswer> {
    const { key, wait, expires = HOUR_IN_SECONDS, timeout = HOUR_IN_SECONDS } = options;
    const now = Date.now();
    if ((this.holders.get(key)?.until ?? 0) <= now) {
      this.holders.set(key, { claim, until: now + expires * 1000 });
      return { state: 'held' };
    }
    const since = this.waitingSince.get(claim) ?? now;
    if (!wait || now - since >= timeout * 1000) return { state: 'refused', message: `The lock "${key}" is taken.` };
    this.waitingSince.set(claim, since);
    return sleep(LOOK_AGAIN_MS, { state: 'waiting' });
  }

  private async awaitKey(awaiter: Awaiter, key: string): Promise<AwaitAnswer> {
    const found = this.resolved.get(key);
    if (!found && canStillBeResolved(key, [...this.running.values()], new Set(this.resolved.keys())))
      return sleep(LOOK_AGAIN_MS, { state: 'waiting' });
    awaiter.stalledOn = [];
    return found ? { state: 'resolved', data: found.data } : { state: 'dead' };
  }
}
