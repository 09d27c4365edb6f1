export class InvalidCheckoutUrlError extends Error {}

const URL_FORM = /^(https?|ssh|git|file):\/\//;
const SCP_FORM = /^\w[\w.-]*@\w[\w.-]*:[^-]/;
// What `git check-ref-format` refuses, and a leading dash.
const BAD_BRANCH = /^[-/]|[\p{Cc}\s~^:?*[\\]|\.\.|@\{|\/\/|(^|\/)\.|\.lock(\/|$)|[/.]$/u;

/** Reads `URL`, `URL#branch` or `URL#branch:rootDir`. */
export function parseCheckoutUrl(text: string): { url: string; branch?: string; rootDir?: string } {
  const [, url = '', branch, rootDir] = /^([^#]*)(?:#([^:]*)(?::(.*))?)?$/s.exec(text.trim()) ?? [];
  const wellFormed = URL_FORM.test(url)
    ? URL.canParse(url) && !new URL(url).hostname.startsWith('-')
    : SCP_FORM.test(url);
  if (!wellFormed || /\p{Cc}/u.test(url)) {
    throw new InvalidCheckoutUrlError(
      'checkoutUrl must be a Git URL, such as https://host/org/repo.git#main or git@host:org/repo.git#main',
    );
  }
  if (/^https?:\/\/[^/]*@/.test(url))
    throw new InvalidCheckoutUrlError('checkoutUrl must not hold credentials, because it is kept for good');
  if (branch && BAD_BRANCH.test(branch))
    throw new InvalidCheckoutUrlError(`checkoutUrl names "${branch}", which is not a valid branch name`);
  return { url, branch: branch || undefined, rootDir: rootDir || undefined };
}

/** The host, and the name that people use, such as `org/repo`. */
export function repositoryName(url: string): { host: string; name: string } {
  const { host, pathname, protocol } = new URL(URL_FORM.test(url) ? url : `ssh://${url.replace(':', '/')}`);
  const parts = pathname
    .replace(/\/?(\.git)?\/?$/, '')
    .split('/')
    .filter(Boolean);
  return { host: host || 'local', name: (protocol === 'file:' ? parts.slice(-2) : parts).join('/') };
}
