import { git, GitError, type Remote } from './git';

const LIST_TIMEOUT_MS = 30_000;
// What `git check-ref-format` refuses.
const BAD_NAME = /^$|^\/|[\p{Cc} ~^:?*[\\]|\.\.|@\{|\/\/|(^|\/)\.|\.lock(\/|$)|[/.]$/u;

/** Whether Git allows a branch or a tag of this name. */
export const isRefName = (name: string): boolean => !BAD_NAME.test(name);

export async function defaultBranch(remote: Remote): Promise<string> {
  const output = await git(['ls-remote', '--symref', '--', remote.url, 'HEAD'], { remote, timeoutMs: LIST_TIMEOUT_MS });
  const branch = /^ref: refs\/heads\/(.+)\tHEAD$/m.exec(output.toString())?.[1];
  if (!branch) throw new GitError('it has no commits on its default branch');
  return branch;
}

/** Every branch and tag, by its full name. An annotated tag gives its own hash, as webhooks do. */
export async function listRefs(remote: Remote): Promise<Map<string, string>> {
  const output = await git(['ls-remote', '--refs', '--heads', '--tags', '--', remote.url], {
    remote,
    timeoutMs: LIST_TIMEOUT_MS,
  });
  const lines = output.toString().matchAll(/^([0-9a-f]+)\t(.+)$/gm);
  return new Map([...lines].map(([, sha = '', ref = '']) => [ref, sha]));
}

/** The commit that a ref has now, or undefined if the ref is gone. */
export async function headOf(remote: Remote, ref: string): Promise<string | undefined> {
  const output = await git(['ls-remote', '--', remote.url, ref], { remote, timeoutMs: LIST_TIMEOUT_MS });
  return output
    .toString()
    .split('\n')
    .map((line) => line.split('\t'))
    .find(([, name]) => name === ref)?.[0];
}
