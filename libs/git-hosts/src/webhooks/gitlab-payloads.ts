import type { HostPullRequest, PullRequestAction, RepositoryChange } from '@pawl/contracts';
import * as z from 'zod';
import {
  id,
  link,
  longText,
  type Notification,
  pullRequestNumber,
  read,
  refChange,
  refName,
  sha,
  shortText,
  text,
} from './payload';

const user = z.object({ username: shortText });

const envelope = z.object({
  user: user.nullish(),
  user_username: shortText,
  project: z.object({
    git_http_url: text(2000),
    git_ssh_url: text(2000),
    web_url: text(2000),
    default_branch: text(1000),
  }),
});

const mergeRequest = z.object({
  id,
  iid: pullRequestNumber,
  title: shortText,
  description: longText,
  url: link,
  draft: z.boolean().nullish(),
  source_branch: refName,
  target_branch: refName,
  source_project_id: id.nullish(),
  target_project_id: id,
  source: z.object({ git_http_url: text(2000) }).nullish(),
  last_commit: z.object({ id: sha }).nullish(),
  merge_commit_sha: sha.nullish().catch(undefined),
});

const mergeRequestPayload = z.object({
  user: user.nullish(),
  object_attributes: mergeRequest.extend({ action: z.string().optional(), oldrev: z.string().nullish() }),
  changes: z.record(z.string(), z.unknown()).nullish(),
  reviewers: z.array(user).nullish(),
});

const notePayload = z.object({
  object_attributes: z.object({ id, note: longText, system: z.boolean().nullish(), action: z.string().optional() }),
  merge_request: mergeRequest.nullish(),
});

const pushPayload = z.object({ ref: refName, before: sha, after: sha, total_commits_count: z.int().optional() });
const releasePayload = z.object({ action: z.string(), id, tag: refName, name: shortText });

const ACTIONS = new Map<string | undefined, PullRequestAction>([
  ['open', 'opened'],
  ['reopen', 'reopened'],
  ['close', 'closed'],
  ['merge', 'merged'],
  // `approval` is one person's; `approved` is the last that was needed. A verdict comes as one or the other.
  ['approval', 'approved'],
  ['approved', 'approved'],
]);

export function readGitLabPayload(payload: unknown): Notification | undefined {
  const change = changeOf(payload);
  if (!change) return undefined;
  const { project, ...who } = read(envelope, payload);
  return {
    urls: [project.git_http_url, project.git_ssh_url, project.web_url],
    context: {
      host: 'gitlab',
      sender: who.user?.username ?? who.user_username,
      defaultBranch: project.default_branch || undefined,
    },
    change,
  };
}

function changeOf(payload: unknown): RepositoryChange | undefined {
  switch (read(z.object({ object_kind: z.string().optional() }), payload).object_kind) {
    case 'push':
    case 'tag_push': {
      const { ref, before, after, total_commits_count } = read(pushPayload, payload);
      return refChange(ref, before, after, total_commits_count);
    }
    case 'release': {
      const { action, ...release } = read(releasePayload, payload);
      return action === 'create' ? { kind: 'release', ...release, author: '', prerelease: false } : undefined;
    }
    case 'merge_request': {
      const parsed = read(mergeRequestPayload, payload);
      const action = actionOf(parsed);
      const pullRequest = {
        ...pullRequestOf(parsed.object_attributes),
        // The payload names only who acted.
        author: action === 'opened' ? parsed.user?.username : undefined,
        reviewers: (parsed.reviewers ?? []).map(({ username }) => username).slice(0, 50),
      };
      return action && { kind: 'pull-request', action, pullRequest };
    }
    case 'note': {
      const { object_attributes: note, merge_request: request } = read(notePayload, payload);
      if (!request || note.system || note.action === 'update') return undefined;
      const comment = { id: note.id, body: note.note };
      return { kind: 'pull-request', action: 'commented', pullRequest: pullRequestOf(request), comment };
    }
    default:
      return undefined;
  }
}

function actionOf({ object_attributes, changes }: z.output<typeof mergeRequestPayload>): PullRequestAction | undefined {
  const { action, oldrev } = object_attributes;
  if (action !== 'update') return ACTIONS.get(action);
  if (oldrev || changes?.['target_branch']) return 'synchronized';
  return (changes?.['title'] ?? changes?.['description']) ? 'edited' : undefined;
}

function pullRequestOf(request: z.output<typeof mergeRequest>): HostPullRequest {
  return {
    id: request.id,
    number: request.iid,
    title: request.title,
    description: request.description,
    url: request.url,
    draft: request.draft ?? false,
    fromFork: request.source_project_id !== request.target_project_id,
    ref: `refs/merge-requests/${request.iid}/head`,
    sha: request.last_commit?.id ?? '',
    sourceBranch: request.source_branch,
    sourceUrl: request.source?.git_http_url || undefined,
    baseBranch: request.target_branch,
    mergeSha: request.merge_commit_sha ?? undefined,
    reviewers: [],
  };
}
