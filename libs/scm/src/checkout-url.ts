import { isRefName } from './refs';

export class InvalidCheckoutUrlError extends Error {}

const URL_FORM = /^(https?|ssh|git|file):\/\//;
const SCP_FORM = /^\w[\w.-]*@\w[\w.-]*:[^-]/;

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
  if (/^https?:\/\/[^/]*@|^\w+:\/\/[^/]*:[^/]*@/.test(url))
    throw new InvalidCheckoutUrlError(
      'checkoutUrl must not hold credentials, because it is kept for good; give them as "credential"',
    );
  if (branch && (branch.startsWith('-') || !isRefName(branch)))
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

/** The same for every way of writing one repository's URL: over HTTP or SSH, on any port, with or without `.git`. */
export function repositoryKey(url: string): string | undefined {
  const full = URL_FORM.test(url) ? url : SCP_FORM.test(url) ? `ssh://${url.replace(/:\/?/, '/')}` : '';
  if (!URL.canParse(full)) return undefined;
  const { hostname, pathname, protocol } = new URL(full);
  const key = `${hostname}${pathname.replace(/\/?(\.git)?\/?$/, '')}`;
  return protocol === 'file:' ? key : key.toLowerCase();
}
