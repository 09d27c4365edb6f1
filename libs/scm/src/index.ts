export { checkOut, type CheckoutRequest } from './checkout';
export { InvalidCheckoutUrlError, parseCheckoutUrl, repositoryKey, repositoryName } from './checkout-url';
export { git, GitError, type Remote, requireGit } from './git';
export { Mirrors, type Revision, type SnapshotRequest } from './mirrors';
export { defaultBranch, headOf, isRefName, listRefs } from './refs';
export type { Snapshot } from './snapshot';
export { describeWorkingTree } from './working-tree';
