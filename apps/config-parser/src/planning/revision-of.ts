import type { RunRequested } from '@pawl/contracts';
import type { Revision } from '@pawl/scm';

/** Where a run's commit is. The run for a closed pull request builds the branch that it targeted. */
export function revisionOf({ tag, pullRequest, startFrom, before }: RunRequested, defaultBranch?: string): Revision {
  if (tag !== undefined) return { kind: 'tag', name: tag };
  if (pullRequest && !pullRequest.buildsBase && !startFrom.startsWith('~pr-closed'))
    return { kind: 'pull-request', number: pullRequest.number, ref: pullRequest.ref };
  return { kind: 'branch', since: before, forkedFrom: defaultBranch };
}
