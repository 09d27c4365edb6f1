import type { Commit, Repository } from '@pawl/contracts';
import { describeWorkingTree, git, GitError } from '@pawl/scm';
import { cp, realpath } from 'node:fs/promises';
import path from 'node:path';
import { pathToFileURL } from 'node:url';

export interface WorkingTree {
  /** The one that holds the pipeline's file. */
  folder: string;
  repository: Repository;
  commit: Commit;
  /** Builds work on a copy, so they cannot change the user's files. */
  copyTo(directory: string): Promise<void>;
}

/** The repository around `folder` with its uncommitted changes or, outside Git, the folder itself. */
export async function openWorkingTree(folder: string): Promise<WorkingTree> {
  const tree = await describeWorkingTree(folder).catch((error: unknown) => {
    if (error instanceof GitError) return undefined;
    throw error;
  });
  if (!tree) {
    return {
      folder,
      repository: { url: pathToFileURL(folder).href, branch: 'main' },
      commit: { sha: '0'.repeat(40), message: '', author: { name: '', email: '' } },
      copyTo: (directory) => cp(folder, directory, { recursive: true, verbatimSymlinks: true }),
    };
  }
  const { root, branch, commit } = tree;
  return {
    folder,
    repository: { url: pathToFileURL(root).href, branch, rootDir: path.relative(root, await realpath(folder)) },
    commit,
    async copyTo(directory) {
      // Through a hard link a container could write to the user's own repository.
      await git(['clone', '--quiet', '--no-checkout', '--no-hardlinks', '--', root, directory]);
      await git(['reset', '--quiet'], { cwd: directory });
      const listed = await git(['ls-files', '-z', '--cached', '--others', '--exclude-standard'], { cwd: root });
      for (const file of new Set(listed.toString().split('\0').filter(Boolean))) {
        await cp(path.join(root, file), path.join(directory, file), { recursive: true, verbatimSymlinks: true }).catch(
          unlessDeleted,
        );
      }
    },
  };
}

function unlessDeleted(error: NodeJS.ErrnoException): void {
  if (error.code !== 'ENOENT' && error.code !== 'ENOTDIR') throw error;
}
