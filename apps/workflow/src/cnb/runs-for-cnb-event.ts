import { triggerOf } from '@pawl/cnb-rules';
import { type HostEvent, NO_COMMIT, type Plan, type PullRequest, type PullRequestAction } from '@pawl/contracts';
import type { RunRequest } from '../runs/run-requests';

type Run = Pick<RunRequest, 'startFrom' | 'branch' | 'sha' | 'before' | 'tag' | 'pullRequest' | 'cnb'>;

const ON_TRIAL_MERGE: Partial<Record<PullRequestAction, string>> = {
  edited: 'pull_request.update',
  approved: 'pull_request.approved',
  'changes-requested': 'pull_request.changes_requested',
  commented: 'pull_request.comment',
};

/**
 * Each branch has its own file, so a push, a tag and new code of a pull request always get a run, in which the file at
 * that commit decides. Rarer events get one only if the pipeline's head has them somewhere.
 */
export function runsForCnbEvent(event: HostEvent, head: Plan, pullRequest: PullRequest | undefined): Run[] {
  const ifKnown = (name: string, run: Omit<Run, 'startFrom'>): Run[] =>
    head.jobs.some(({ variants }) => variants[0].cnb?.event === name) ? [{ ...run, startFrom: triggerOf(name) }] : [];
  switch (event.kind) {
    case 'push': {
      const { branch, sha, before, newCommits } = event;
      const isNew = before === NO_COMMIT;
      const addsCommits = newCommits === undefined ? !isNew : newCommits > 0;
      const events = ['push', ...(addsCommits ? ['commit.add'] : []), ...(isNew ? ['branch.create'] : [])];
      return [{ startFrom: triggerOf('push'), branch, sha, before, cnb: { events } }];
    }
    case 'branch-deleted':
      return ifKnown('branch.delete', { branch: event.defaultBranch, cnb: { branch: event.branch } });
    case 'tag':
      return [{ startFrom: triggerOf('tag_push'), tag: event.tag, sha: event.sha }];
    case 'pull-request': {
      const { action } = event;
      const trial = { pullRequest, sha: event.pullRequest.sha || undefined };
      const base = { pullRequest: pullRequest && { ...pullRequest, buildsBase: true as const } };
      if (action === 'merged') return ifKnown('pull_request.merged', { ...base, sha: event.pullRequest.mergeSha });
      if (action === 'closed') return [];
      const name = ON_TRIAL_MERGE[action];
      if (name !== undefined) return ifKnown(name, trial);
      const events = ['pull_request', 'pull_request.update'];
      return [
        { ...trial, startFrom: triggerOf('pull_request'), cnb: { events } },
        ...ifKnown('pull_request.target', base),
      ];
    }
    default:
      return [];
  }
}
