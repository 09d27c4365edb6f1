import { type HostEvent, NO_COMMIT } from '@pawl/contracts';

const PULL_REQUEST_VERBS = { 'changes-requested': 'reviewed', commented: 'commented on' };

/** One line, such as "Pull request 7 opened by octocat". It is the cause of the runs that the event starts. */
export function summaryOf(event: HostEvent): string {
  const by = event.host === 'polling' ? ', found by polling' : event.sender ? ` by ${event.sender}` : '';
  switch (event.kind) {
    case 'push':
      return `Branch ${event.branch} ${event.before === NO_COMMIT ? 'created' : 'pushed'}${by}`;
    case 'branch-deleted':
      return `Branch ${event.branch} deleted${by}`;
    case 'tag':
      return `Tag ${event.tag} pushed${by}`;
    case 'tag-deleted':
      return `Tag ${event.tag} deleted${by}`;
    case 'release':
      return `Release ${event.tag} published${by}`;
    case 'pull-request': {
      const { action, pullRequest } = event;
      const verb = action === 'changes-requested' || action === 'commented' ? PULL_REQUEST_VERBS[action] : action;
      return `Pull request ${pullRequest.number} ${verb}${by}`;
    }
  }
}
