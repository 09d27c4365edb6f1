import { HOST_KINDS } from '@pawl/contracts';
import { jsonSetting } from '@pawl/outbound';
import { repositoryName } from '@pawl/scm';
import * as z from 'zod';
import { GiteaApi } from './api/gitea-api';
import { GitHubApi } from './api/github-api';
import { GitLabApi } from './api/gitlab-api';
import type { HostApi } from './api/host-api';

const address = z.url({ protocol: /^https?$/ }).transform((url) => url.replace(/\/+$/, ''));

const gitHost = z.strictObject({
  kind: z.enum(HOST_KINDS),
  url: address,
  apiUrl: address.optional(),
  token: z.string().regex(/^[\x21-\x7e]+$/, 'it must be one word'),
  /** The users or groups whose repositories the token is for; all unless given. */
  owners: z.array(z.string().min(1)).optional(),
  statusPrefix: z.string().min(1).max(50).default('Pawl'),
});
export type GitHost = z.output<typeof gitHost>;

/** A setting of both the workflow and the notifications service. */
export const gitHosts = {
  variable: 'PAWL_GIT_HOSTS',
  schema: jsonSetting(z.array(gitHost), '[]'),
  description: 'It is a JSON list such as [{"kind":"gitlab","url":"https://git.example.com","token":"..."}].',
} as const;

/** The configured host of a repository, and the repository's path there, such as `org/repo`. */
export function locate(hosts: readonly GitHost[], url: string): { host: GitHost; project: string } | undefined {
  const repository = repositoryName(url);
  for (const host of hosts) {
    const site = new URL(host.url);
    let project = repository.name;
    if (/^https?:/.test(url)) {
      const prefix = site.pathname === '/' ? '' : `${site.pathname.slice(1)}/`;
      if (repository.host !== site.host || !project.startsWith(prefix)) continue;
      project = project.slice(prefix.length);
    } else if (url.startsWith('file:') || repository.host.replace(/:\d+$/, '').toLowerCase() !== site.hostname)
      continue;

    // It becomes part of the API's paths, so it may hold nothing that leads elsewhere.
    const parts = project.split('/');
    const wellFormed = parts.every((part) => /^[\w.-]+$/.test(part) && !/^\.+$/.test(part));
    if (!wellFormed || parts.length < 2 || (parts.length > 2 && host.kind !== 'gitlab')) continue;
    if (host.owners?.some((owner) => project.toLowerCase().startsWith(`${owner.toLowerCase()}/`)) ?? true)
      return { host, project };
  }
  return undefined;
}

export function apiOf({ kind, url, apiUrl, token }: GitHost, project: string, signal?: AbortSignal): HostApi {
  switch (kind) {
    case 'github': {
      const root = apiUrl ?? (url === 'https://github.com' ? 'https://api.github.com' : `${url}/api/v3`);
      return new GitHubApi(`${root}/repos/${project}`, token, signal);
    }
    case 'gitea':
      return new GiteaApi(`${apiUrl ?? `${url}/api/v1`}/repos/${project}`, token, signal);
    case 'gitlab':
      return new GitLabApi(`${apiUrl ?? `${url}/api/v4`}/projects/${encodeURIComponent(project)}`, token, signal);
  }
}
