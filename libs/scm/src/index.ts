export { checkOut, describeWorkingTree } from './checkout';
export { InvalidCheckoutUrlError, parseCheckoutUrl, repositoryName } from './checkout-url';
export { git, GitError, requireGit } from './git';
export { Mirrors } from './mirrors';
