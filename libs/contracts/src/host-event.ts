import type { PullRequest } from './workflow/run-events';

export const HOST_KINDS = ['github', 'gitlab', 'gitea'] as const;
export type HostKind = (typeof HOST_KINDS)[number];

export const NO_COMMIT = '0'.repeat(40);

export interface HostPullRequest extends PullRequest {
  /** The host's own id. */
  id: string;
  description: string;
  draft: boolean;
  /** The head of its branch. */
  sha: string;
  mergeSha?: string;
  reviewers: string[];
}

export type PullRequestAction =
  | 'opened'
  | 'reopened'
  | 'synchronized'
  | 'edited'
  | 'closed'
  | 'merged'
  | 'approved'
  | 'changes-requested'
  | 'commented';

export type RepositoryChange =
  /** `before` is `NO_COMMIT` if the push created the branch. Polling cannot know `newCommits`. */
  | { kind: 'push'; branch: string; sha: string; before: string; newCommits?: number }
  | { kind: 'branch-deleted'; branch: string }
  /** `sha` may be that of an annotated tag; the run has the commit's. */
  | { kind: 'tag'; tag: string; sha: string }
  | { kind: 'tag-deleted'; tag: string }
  | { kind: 'release'; tag: string; id: string; name: string; author: string; prerelease: boolean }
  | {
      kind: 'pull-request';
      action: PullRequestAction;
      pullRequest: HostPullRequest;
      comment?: { id: string; body: string };
    };

/** Something that happened in a repository, in the same words for every host and for polling. */
export type HostEvent = RepositoryChange & {
  host: HostKind | 'polling';
  /** The user's name at the host. It is not a user of Pawl. */
  sender: string;
  defaultBranch?: string;
};
