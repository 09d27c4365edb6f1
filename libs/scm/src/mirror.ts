import { hash } from 'node:crypto';
import { existsSync } from 'node:fs';
import { mkdir, mkdtemp, readdir, rename, rm } from 'node:fs/promises';
import path from 'node:path';
import { git, GitError, type GitOptions, type Remote, unlessRefused } from './git';
import { readLocalRef, readLooseRef } from './loose-refs';
import { type GitObject, readObjects } from './objects';

const FETCHES_BETWEEN_CLEANUPS = 200;
const STALE_LOCK = /\.lock': File exists/;
const DAMAGED =
  /not a git repository: '?\/|is corrupt|object file .* is empty|bad object|did not send all necessary objects|unresolved deltas/;

/** Where a mirror keeps a remote's ref. Hashed, because a branch `a/b` may follow a deleted `a`. */
export const localRef = (ref: string): string => `refs/pawl/${hash('sha256', ref).slice(0, 32)}`;

/** The bare copy of one repository. It is only a cache: whatever a killed process left of it is mended or replaced. */
export class Mirror {
  private turn: Promise<unknown> = Promise.resolve();
  private readonly waiting = new Map<string, Promise<void>>();
  private fetches = 0;

  constructor(private readonly gitDir: string) {}

  /** Takes full names of refs, or hashes. Fetches take turns, and equal ones that are still waiting become one. */
  fetch(remote: Remote, refs: string[]): Promise<void> {
    const key = hash('sha256', JSON.stringify([remote, refs]));
    const shared = this.waiting.get(key);
    if (shared) return shared;
    const fetching = this.turn.then(async () => {
      this.waiting.delete(key);
      if (!(await this.isInStep(remote, refs))) await this.fetchOrMend(remote, refs);
    });
    this.waiting.set(key, fetching);
    this.turn = fetching.catch(() => undefined);
    return fetching;
  }

  /** The hash of a remote's ref as last fetched, if that can be told without a process: Git may have packed it. */
  peek(ref: string): Promise<string | undefined> {
    return readLooseRef(this.gitDir, localRef(ref));
  }

  read(names: string[]): Promise<(GitObject | undefined)[]> {
    return readObjects(names, { gitDir: this.gitDir });
  }

  git(args: string[], options: GitOptions = {}): Promise<Buffer> {
    return git(args, { ...options, env: { GIT_DIR: this.gitDir } });
  }

  /** A fetch takes four processes to find nothing new, which the files of a repository on this machine say at once. */
  private async isInStep({ url }: Remote, refs: string[]): Promise<boolean> {
    for (const ref of refs) {
      const theirs = await readLocalRef(url, ref);
      if (theirs === undefined || theirs !== (await this.peek(ref))) return false;
    }
    return true;
  }

  private async fetchOrMend(remote: Remote, refs: string[]): Promise<void> {
    try {
      await this.fetchOnce(remote, refs);
    } catch (error) {
      if (!(error instanceof GitError)) throw error;
      if (STALE_LOCK.test(error.output)) await this.removeLocks();
      else if (DAMAGED.test(error.output)) await rm(this.gitDir, { recursive: true, force: true });
      else throw error;
      await this.fetchOnce(remote, refs);
    }
    if (++this.fetches % FETCHES_BETWEEN_CLEANUPS === 0)
      await unlessRefused(this.git(['-c', 'gc.autoDetach=false', 'gc', '--auto', '--quiet']));
  }

  private async fetchOnce(remote: Remote, refs: string[]): Promise<void> {
    if (!existsSync(this.gitDir)) await this.create();
    const refspecs = refs.map((ref) => `+${ref}:${localRef(ref)}`);
    const flags = ['--quiet', '--no-tags', '--no-auto-gc', '--no-recurse-submodules'];
    await this.git(['fetch', ...flags, '--', remote.url, ...refspecs], { remote });
  }

  private async create(): Promise<void> {
    await mkdir(path.dirname(this.gitDir), { recursive: true });
    const draft = await mkdtemp(`${this.gitDir}-`);
    try {
      await git(['init', '--quiet', '--bare', '--template=', '--', draft]);
      await rename(draft, this.gitDir);
    } catch (error) {
      await rm(draft, { recursive: true, force: true });
      if (!existsSync(this.gitDir)) throw error;
    }
  }

  private async removeLocks(): Promise<void> {
    const locks = (await readdir(this.gitDir, { recursive: true })).filter((file) => file.endsWith('.lock'));
    await Promise.all(locks.map((file) => rm(path.join(this.gitDir, file), { force: true })));
  }
}
