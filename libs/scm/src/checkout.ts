import type { GitCredential, Origin, Repository } from '@pawl/contracts';
import { existsSync } from 'node:fs';
import path from 'node:path';
import { type CheckoutOptions, checkoutOptionsOf } from './checkout-options';
import { git, GitError, type GitOptions, type Remote, unlessRefused } from './git';

const MERGER = { name: 'Pawl', email: 'pawl@localhost' };

export interface CheckoutRequest {
  repository: Repository;
  sha: string;
  origin?: Origin;
  credential?: GitCredential;
  pullRequest?: { fromFork: boolean };
  /** The job's variables, of which the `GIT_*` options are read. */
  environment?: Readonly<Record<string, string>>;
}

/** Makes `directory` a clone at this commit or, for a pull request, at its merge. No credential stays in the clone. */
export async function checkOut(request: CheckoutRequest, directory: string, signal: AbortSignal): Promise<void> {
  const { repository, sha, credential, environment = {} } = request;
  const { ref, base } = request.origin ?? { ref: `refs/heads/${repository.branch}` };
  const options = checkoutOptionsOf(environment);
  const clone = new Clone({ url: repository.url, credential }, directory, options, signal);

  const [, kind, name] = /^refs\/(heads|tags)\/(.+)$/.exec(base ? `refs/heads/${base.branch}` : ref) ?? [];
  const onBranch = (await clone.create(name)) && kind === 'heads';
  await clone.moveTo(base?.sha ?? sha, onBranch);
  if (base) await clone.merge(sha, ref, base.branch);
  if (options.submodules) await clone.updateSubmodules(request.pullRequest?.fromFork ? base?.sha : undefined);
  if (options.lfs) await clone.pullLargeFiles();
}

class Clone {
  constructor(
    private readonly remote: Remote,
    private readonly directory: string,
    private options: CheckoutOptions,
    private readonly signal: AbortSignal,
  ) {}

  /** Gives false if the branch or tag is gone, and the default branch was cloned in its place. */
  async create(name: string | undefined): Promise<boolean> {
    const found =
      name !== undefined && (await unlessRefused(this.clone(`--branch=${name}`), /Remote branch .* not found/));
    if (!found) await this.clone();
    const { sparsePaths } = this.options;
    if (sparsePaths.length > 0) {
      await this.git(['sparse-checkout', 'init', '--cone']);
      await this.git(['sparse-checkout', 'set', '--stdin'], { input: `${sparsePaths.join('\n')}\n` });
    }
    return Boolean(found);
  }

  async moveTo(sha: string, onBranch: boolean): Promise<void> {
    const move = (): Promise<Buffer> =>
      this.git(
        onBranch
          ? ['reset', '--quiet', '--hard', sha, '--']
          : ['checkout', '--quiet', '--force', '--detach', sha, '--'],
      );
    if (await unlessRefused(move())) return;
    if (!(await unlessRefused(this.fetch(this.options.limit, sha)))) await this.deepen();
    await move();
  }

  async merge(sha: string, ref: string, into: string): Promise<void> {
    const merge = (): Promise<Buffer> =>
      this.git(['merge', '--quiet', '--no-edit', '--ff', '--no-verify', '--no-gpg-sign', sha], {
        env: {
          GIT_AUTHOR_NAME: MERGER.name,
          GIT_AUTHOR_EMAIL: MERGER.email,
          GIT_COMMITTER_NAME: MERGER.name,
          GIT_COMMITTER_EMAIL: MERGER.email,
        },
      });
    const source = (await unlessRefused(this.fetch(this.options.limit, sha))) ? sha : ref;
    if (source === ref) await this.fetch(this.options.limit, ref);
    try {
      if (await unlessRefused(merge(), /unrelated histories|not something we can merge/)) return;
      await this.deepen(source);
      await merge();
    } catch (error) {
      if (!(error instanceof GitError)) throw error;
      const conflicts = [...error.output.matchAll(/^CONFLICT .*$/gm)].map(([line]) => line).slice(0, 5);
      throw new GitError(`The pull request cannot be merged into ${into}: ${conflicts.join('; ') || error.message}`);
    }
  }

  /** Submodules that differ from those at `trusted` get no credential: a stranger could name any repository that it opens. */
  async updateSubmodules(trusted?: string): Promise<void> {
    if (!existsSync(path.join(this.directory, '.gitmodules'))) return;
    const known =
      trusted === undefined ||
      (await unlessRefused(this.git(['diff', '--quiet', trusted, 'HEAD', '--', '.gitmodules'])));
    const remote = known ? this.remote : { url: this.remote.url };
    const newest = this.options.newestSubmodules ? ['--remote'] : [];
    await this.git(['submodule', '--quiet', 'update', '--init', '--recursive', ...newest], { remote });
  }

  async pullLargeFiles(): Promise<void> {
    if ((await this.git(['ls-files', '-z', ':(attr:filter=lfs)'])).length === 0) return;
    if (!(await unlessRefused(this.git(['lfs', 'install', '--local', '--skip-repo']))))
      throw new GitError('it has files in Git LFS, and the runner has no git-lfs');
    await this.git(['lfs', 'pull'], { remote: this.remote });
  }

  private async clone(...flags: string[]): Promise<Buffer> {
    const { remote, directory, signal } = this;
    const attempt = (): Promise<Buffer> => {
      const { limit, singleBranch } = this.options;
      const branches = singleBranch ? '--single-branch' : '--no-single-branch';
      const args = ['clone', '--quiet', '--no-checkout', '--template=', branches, ...limit, ...flags];
      return git([...args, '--', remote.url, directory], { remote, signal });
    };
    const output = await unlessRefused(attempt(), /does not support shallow|no commits selected|shallow info/);
    if (output) return output;
    // A plain file server cannot cut history, and no commit may be as young as GIT_SHALLOW_CLONE_SINCE asks.
    this.options = {
      ...this.options,
      limit: this.options.limit[0]?.startsWith('--shallow-since') ? ['--depth=1'] : [],
    };
    return attempt();
  }

  private async deepen(...refs: string[]): Promise<void> {
    const shallow = existsSync(path.join(this.directory, '.git', 'shallow'));
    await this.fetch(shallow ? ['--unshallow'] : [], ...refs);
  }

  private fetch(flags: string[], ...refs: string[]): Promise<Buffer> {
    const args = ['fetch', '--quiet', '--no-auto-gc', '--no-recurse-submodules', ...flags, '--', 'origin', ...refs];
    return this.git(args, { remote: this.remote });
  }

  private git(args: string[], options: GitOptions = {}): Promise<Buffer> {
    const env = { ...options.env, ...(this.options.lfs !== undefined && { GIT_LFS_SKIP_SMUDGE: '1' }) };
    return git(args, { ...options, env, cwd: this.directory, signal: this.signal });
  }
}
