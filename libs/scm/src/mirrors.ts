import type { Commit, Repository } from '@pawl/contracts';
import { hash } from 'node:crypto';
import { existsSync } from 'node:fs';
import path from 'node:path';
import { readCommit } from './commit';
import { git, GitError } from './git';

const LIST_TIMEOUT_MS = 30_000;

/** Bare copies of repositories, from which files are read without a checkout. One process owns the folder. */
export class Mirrors {
  private readonly fetching = new Map<string, Promise<unknown>>();

  constructor(private readonly directory: string) {}

  async defaultBranch(url: string): Promise<string> {
    const output = await git(['ls-remote', '--symref', '--', url, 'HEAD'], { timeoutMs: LIST_TIMEOUT_MS });
    const branch = /^ref: refs\/heads\/(\S+)/.exec(output.toString())?.[1];
    if (!branch) throw new GitError('it has no commits on its default branch');
    return branch;
  }

  /** Fetches the branch, and gives its head or the commit `sha`. */
  fetch({ url, branch }: Repository, sha?: string): Promise<Commit> {
    const cwd = this.mirrorOf(url);
    const ref = `refs/heads/${branch}`;
    const fetchAndRead = async (): Promise<Commit> => {
      if (!existsSync(path.join(cwd, 'HEAD'))) await git(['init', '--quiet', '--bare', '--template=', cwd]);
      await git(['fetch', '--quiet', '--no-tags', '--', url, `+${ref}:${ref}`], { cwd });
      return readCommit(cwd, sha ?? ref);
    };
    // Two fetches into one mirror would fight over its locks.
    const result = (this.fetching.get(url) ?? Promise.resolve()).then(fetchAndRead, fetchAndRead);
    this.fetching.set(url, result);
    return result;
  }

  /** Reads a file of a commit that has been fetched. */
  async readFile(url: string, sha: string, file: string): Promise<Buffer | undefined> {
    try {
      return await git(['cat-file', 'blob', `${sha}:${file}`], { cwd: this.mirrorOf(url) });
    } catch (error) {
      if (error instanceof GitError && /does not exist|not a valid object name/i.test(error.message)) return undefined;
      throw error;
    }
  }

  private mirrorOf(url: string): string {
    return path.join(this.directory, hash('sha256', url).slice(0, 32));
  }
}
