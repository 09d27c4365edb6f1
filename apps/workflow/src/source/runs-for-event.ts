import type { HostEvent, HostPullRequest, Plan, PullRequest } from '@pawl/contracts';
import { startsAnything } from '@pawl/workflow-engine';
import { runsForCnbEvent } from '../cnb/runs-for-cnb-event';
import { type RunRequest, startFromOf } from '../runs/run-requests';

export type WantedRun = Omit<RunRequest, 'pipelineId' | 'origin' | 'creator' | 'causeMessage'>;

/** The runs to request, or why there are none. */
export type Reaction = { runs: WantedRun[]; reason?: undefined } | { runs?: undefined; reason: string };

/** The pipeline's branch, and the plan at its head unless the file has never compiled. */
export interface Listening {
  branch: string;
  plan?: Plan;
}

export interface Subscription {
  url: string;
  branch?: string;
  triggers: string[];
}

/** What an event in a pipeline's own repository starts. */
export function runsForEvent(event: HostEvent, { branch, plan }: Listening): Reaction {
  if (plan?.dialect === 'cnb') {
    const runs = runsForCnbEvent(
      event,
      plan,
      event.kind === 'pull-request' ? pullRequestOfRun(event.pullRequest) : undefined,
    );
    return runs.length > 0 ? { runs } : { reason: '.cnb.yml has no pipeline for this kind of event' };
  }
  const run = screwdriverRunFor(event);
  if (!run) return { reason: 'No trigger exists for this kind of event' };
  const restricted = restrictionOn(event, plan);
  if (restricted) return { reason: restricted };
  // These two bring their own file, which may have jobs that the head has not.
  const trigger = startFromOf(run, branch);
  const wanted = trigger === '~commit' || trigger === '~pr' || (plan && startsAnything(plan, trigger, branch));
  return wanted ? { runs: [run] } : { reason: `No job requires ${trigger}` };
}

/** What an event in a repository of `subscribe` starts. The run builds the pipeline's own head. */
export function runsForSubscription(event: HostEvent, subscriptions: Subscription[], { plan }: Listening): Reaction {
  const run = screwdriverRunFor(event);
  const branch = run?.pullRequest?.baseBranch ?? run?.branch;
  const subscription = subscriptions.find(
    (each) =>
      run &&
      each.triggers.includes(run.startFrom) &&
      (branch === undefined || branch === (each.branch ?? event.defaultBranch)),
  );
  if (!run || !subscription) return { reason: 'The pipeline does not subscribe to this event' };
  const restricted = restrictionOn(event, plan);
  if (restricted) return { reason: restricted };
  return { runs: [{ startFrom: '~subscribe', subscribed: { url: subscription.url, sha: run.sha } }] };
}

/** The part of a pull request that a run keeps. */
export function pullRequestOfRun(pullRequest: HostPullRequest): PullRequest {
  const { id, description, draft, sha, mergeSha, reviewers, ...kept } = pullRequest;
  return kept;
}

function screwdriverRunFor(event: HostEvent): WantedRun | undefined {
  switch (event.kind) {
    case 'push':
      return { startFrom: '~commit', branch: event.branch, sha: event.sha, before: event.before };
    case 'tag':
      return { startFrom: '~tag', tag: event.tag, sha: event.sha, meta: { sd: { tag: { name: event.tag } } } };
    case 'release': {
      const { tag, id, name, author } = event;
      return { startFrom: '~release', tag, meta: { sd: { tag: { name: tag }, release: { id, name, author } } } };
    }
    case 'pull-request': {
      const { action } = event;
      const pullRequest = pullRequestOfRun(event.pullRequest);
      if (action === 'opened' || action === 'reopened' || action === 'synchronized')
        return { startFrom: '~pr', pullRequest, sha: event.pullRequest.sha || undefined };
      if (action !== 'closed' && action !== 'merged') return undefined;
      const pr = { name: pullRequest.ref ?? '', number: pullRequest.number, merged: action === 'merged' };
      return { startFrom: '~pr-closed', pullRequest: { ...pullRequest, buildsBase: true }, meta: { sd: { pr } } };
    }
    default:
      return undefined;
  }
}

/** The annotation is read at the pipeline's head, so that a pull request cannot lift it. */
export function restrictionOn(event: HostEvent, plan: Plan | undefined): string | undefined {
  if (event.kind !== 'pull-request') return undefined;
  const value = plan?.annotations['screwdriver.cd/restrictPR'] ?? plan?.annotations['beta.screwdriver.cd/restrictPR'];
  if (typeof value !== 'string') return undefined;
  const [barred] = value.split('-');
  const origin = event.pullRequest.fromFork ? 'fork' : 'branch';
  return barred === 'all' || barred === origin ? `screwdriver.cd/restrictPR is "${value}"` : undefined;
}
