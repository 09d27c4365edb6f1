import { git, GitError } from './git';

export interface GitObject {
  sha: string;
  type: string;
  content: Buffer;
}

/** Reads several objects, such as `SHA^{commit}` and `SHA:path`, with one process. Links within the tree are followed. */
export async function readObjects(
  names: string[],
  options: { cwd?: string; gitDir?: string },
): Promise<(GitObject | undefined)[]> {
  if (names.some((name) => /[\r\n\0]/.test(name))) throw new GitError('a name holds a line break');
  const output = await git(['cat-file', '--batch', '--follow-symlinks'], {
    cwd: options.cwd,
    env: options.gitDir ? { GIT_DIR: options.gitDir } : undefined,
    input: names.map((name) => `${name}\n`).join(''),
  });
  let offset = 0;
  return names.map(() => {
    const end = output.indexOf('\n', offset);
    const header = output.toString('utf8', offset, end);
    offset = end + 1;
    // A link that leads nowhere, or out of the tree, has a body but no object.
    const [, sha, type = '', size] = /^(?:([0-9a-f]{40,64}) )?([a-z]+) (\d+)$/.exec(header) ?? [];
    if (size === undefined) return undefined;
    const content = output.subarray(offset, offset + Number(size));
    offset += content.length + 1;
    return sha === undefined ? undefined : { sha, type, content };
  });
}
