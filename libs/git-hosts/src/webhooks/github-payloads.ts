import { type HostPullRequest, NO_COMMIT, type PullRequestAction } from '@pawl/contracts';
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

type Change = Notification['change'] | undefined;

const user = z
  .object({ login: shortText })
  .nullish()
  .transform((value) => value?.login ?? '');

const envelope = z.object({
  sender: user,
  repository: z.object({
    clone_url: text(2000),
    ssh_url: text(2000),
    html_url: text(2000),
    default_branch: text(1000),
  }),
});

const side = z.object({ ref: refName, sha, repo: z.object({ id, clone_url: text(2000) }).nullish() });

const pullRequestPayload = z.object({
  action: z.string(),
  changes: z.object({ base: z.unknown().optional(), ref: z.unknown().optional() }).nullish(),
  review: z.object({ state: z.string().optional() }).nullish(),
  pull_request: z.object({
    id,
    number: pullRequestNumber,
    title: shortText,
    body: longText,
    html_url: link,
    user,
    draft: z.boolean().nullish(),
    merged: z.boolean().nullish(),
    merge_commit_sha: sha.nullish().catch(undefined),
    requested_reviewers: z.array(user).nullish(),
    // Gitea gives no hash for a branch that was deleted before its pull request was closed.
    head: side.extend({ sha: z.union([sha, z.literal('')]) }),
    base: side.omit({ sha: true }),
  }),
});
type PullRequestPayload = z.output<typeof pullRequestPayload>;

const pushPayload = z.object({
  ref: refName,
  before: sha,
  after: sha,
  total_commits: z.int().optional(),
  commits: z.array(z.object({ distinct: z.boolean().optional() })).nullish(),
});

const deletePayload = z.object({ ref: refName, ref_type: z.string() });

const releasePayload = z.object({
  release: z.object({ id, tag_name: refName, name: shortText, author: user, prerelease: z.boolean().default(false) }),
});

const commentPayload = z.object({
  issue: z.object({ number: pullRequestNumber, pull_request: z.unknown().optional() }),
  comment: z.object({ id, body: longText }),
});

/** Gitea follows GitHub's payloads closely enough for one reader. */
export function readGitHubPayload(host: 'github' | 'gitea', event: string, payload: unknown): Notification | undefined {
  const change = changeOf(event, payload);
  if (!change) return undefined;
  const { sender, repository } = read(envelope, payload);
  return {
    urls: [repository.clone_url, repository.ssh_url, repository.html_url],
    context: { host, sender, defaultBranch: repository.default_branch || undefined },
    change,
  };
}

function changeOf(event: string, payload: unknown): Change {
  const { action } = read(z.object({ action: z.string().optional() }), payload);
  switch (event) {
    // A new branch or tag comes as a push too, so `create` adds nothing.
    case 'push': {
      const { ref, before, after, commits, total_commits } = read(pushPayload, payload);
      return refChange(
        ref,
        before,
        after,
        total_commits ?? commits?.filter(({ distinct }) => distinct !== false).length,
      );
    }
    case 'delete': {
      const { ref, ref_type } = read(deletePayload, payload);
      const folder = ref_type === 'tag' ? 'refs/tags/' : 'refs/heads/';
      return refChange(ref.startsWith(folder) ? ref : folder + ref, NO_COMMIT, NO_COMMIT);
    }
    case 'release': {
      if (action !== 'published') return undefined;
      const { tag_name, ...release } = read(releasePayload, payload).release;
      return { kind: 'release', tag: tag_name, ...release };
    }
    case 'issue_comment': {
      if (action !== 'created') return undefined;
      const { issue, comment } = read(commentPayload, payload);
      return issue.pull_request ? { kind: 'bare-comment', number: issue.number, comment } : undefined;
    }
    case 'pull_request':
    case 'pull_request_review':
    case 'pull_request_approved':
    case 'pull_request_rejected': {
      const parsed = read(pullRequestPayload, payload);
      const neutral = actionOf(event, parsed);
      return neutral && { kind: 'pull-request', action: neutral, pullRequest: pullRequestOf(parsed) };
    }
    default:
      return undefined;
  }
}

function actionOf(
  event: string,
  { action, changes, review, pull_request }: PullRequestPayload,
): PullRequestAction | undefined {
  if (event === 'pull_request_approved') return 'approved';
  if (event === 'pull_request_rejected') return 'changes-requested';
  if (event === 'pull_request_review') {
    const verdict = action === 'submitted' ? review?.state?.toLowerCase() : undefined;
    return verdict === 'approved' ? verdict : verdict === 'changes_requested' ? 'changes-requested' : undefined;
  }
  switch (action) {
    case 'opened':
    case 'reopened':
      return action;
    case 'synchronize':
    case 'synchronized':
      return 'synchronized';
    // Another base makes another merge.
    case 'edited':
      return (changes?.base ?? changes?.ref) ? 'synchronized' : 'edited';
    case 'closed':
      return pull_request.merged ? 'merged' : 'closed';
    default:
      return undefined;
  }
}

function pullRequestOf({ pull_request: request }: PullRequestPayload): HostPullRequest {
  const { head, base } = request;
  return {
    id: request.id,
    number: request.number,
    title: request.title,
    description: request.body,
    url: request.html_url,
    author: request.user,
    draft: request.draft ?? false,
    // A fork that has been deleted has no `repo`. Gitea's AGit flow lets anyone offer a commit with no branch at all.
    fromFork: !head.repo || head.repo.id !== base.repo?.id || head.ref.startsWith('refs/pull/'),
    ref: `refs/pull/${request.number}/head`,
    sha: head.sha,
    sourceBranch: head.ref,
    sourceUrl: head.repo?.clone_url || undefined,
    baseBranch: base.ref,
    mergeSha: request.merge_commit_sha ?? undefined,
    reviewers: (request.requested_reviewers ?? []).filter(Boolean).slice(0, 50),
  };
}
