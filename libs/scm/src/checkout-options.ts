import { GitError } from './git';

const DEFAULT_DEPTH = '50';

export interface CheckoutOptions {
  /** The flag that limits the history, if any. */
  limit: string[];
  singleBranch: boolean;
  submodules: boolean;
  /** Take each submodule's newest commit, not the recorded one. */
  newestSubmodules: boolean;
  /** Whether to fetch the files of Git LFS. Undefined leaves that to the runner's Git. */
  lfs?: boolean;
  sparsePaths: string[];
}

/** Reads the `GIT_*` variables of a job. */
export function checkoutOptionsOf(environment: Readonly<Record<string, string | undefined>>): CheckoutOptions {
  const text = (name: string): string | undefined => environment[name]?.trim() || undefined;
  const flag = (name: string, otherwise: boolean): boolean => {
    const value = text(name)?.toLowerCase() ?? String(otherwise);
    if (value !== 'true' && value !== 'false') throw new GitError(`${name} must be true or false, not "${value}"`);
    return value === 'true';
  };

  const depth = text('GIT_SHALLOW_CLONE_DEPTH') ?? DEFAULT_DEPTH;
  if (!/^[1-9]\d{0,8}$/.test(depth))
    throw new GitError(`GIT_SHALLOW_CLONE_DEPTH must be a whole number above 0, not "${depth}"`);
  const since = text('GIT_SHALLOW_CLONE_SINCE');
  const shallow = flag('GIT_SHALLOW_CLONE', true);
  return {
    limit: shallow ? [since ? `--shallow-since=${since}` : `--depth=${depth}`] : [],
    singleBranch: shallow && flag('GIT_SHALLOW_CLONE_SINGLE_BRANCH', false),
    submodules: flag('GIT_RECURSIVE_CLONE', true),
    newestSubmodules: flag('GIT_SUBMODULES_REMOTE', false),
    lfs: text('GIT_LFS') === undefined ? undefined : flag('GIT_LFS', true),
    sparsePaths: text('GIT_SPARSE_CHECKOUT_PATH')?.split(/\s+/) ?? [],
  };
}
