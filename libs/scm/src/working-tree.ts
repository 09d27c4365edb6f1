import type { Commit } from '@pawl/contracts';
import { parseCommit } from './commit';
import { git, GitError } from './git';
import { readObjects } from './objects';

export async function describeWorkingTree(cwd: string): Promise<{ root: string; branch: string; commit: Commit }> {
  const [output, [head]] = await Promise.all([
    git(['rev-parse', '--show-toplevel', '--abbrev-ref', 'HEAD'], { cwd }),
    readObjects(['HEAD'], { cwd }),
  ]);
  if (!head) throw new GitError('it has no commits');
  const [root = cwd, branch = 'HEAD'] = output.toString().split('\n');
  return { root, branch, commit: parseCommit(head.sha, head.content) };
}
