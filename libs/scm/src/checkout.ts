import type { Commit, Repository } from '@pawl/contracts';
import { readCommit } from './commit';
import { git } from './git';

/** Makes `directory` a clone of the repository, on its branch, at this commit. */
export async function checkOut(
  { url, branch }: Repository,
  sha: string,
  directory: string,
  signal: AbortSignal,
): Promise<void> {
  await git(['clone', '--quiet', '--no-checkout', `--branch=${branch}`, '--', url, directory], { signal });
  await git(['reset', '--quiet', '--hard', sha, '--'], { cwd: directory, signal });
}

export async function describeWorkingTree(cwd: string): Promise<{ root: string; branch: string; commit: Commit }> {
  const output = await git(['rev-parse', '--show-toplevel', '--abbrev-ref', 'HEAD'], { cwd });
  const [root = cwd, branch = 'HEAD'] = output.toString().split('\n');
  return { root, branch, commit: await readCommit(cwd, 'HEAD') };
}
