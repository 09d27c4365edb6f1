import { eventsOf } from '@pawl/cnb-rules';
import type { Plan, PullRequest, RunRequested } from '@pawl/contracts';
import { CNB_PROPOSAL_EVENTS, cnbStartPoints } from './cnb-start-points';
import { startPoints } from './start-points';
import { flagOf, stageOf, workflowOf } from './workflow';

/** The pull request whose own code a run builds. A run of `~pr-closed` builds the base branch, and is like any other. */
export function proposalOf({ pullRequest }: Pick<RunRequested, 'pullRequest'>): PullRequest | undefined {
  return pullRequest?.buildsBase ? undefined : pullRequest;
}

/** The jobs that the runs of a pull request can come to, this run among them, in the order of the file. */
export function jobsInReach(plan: Plan, request: RunRequested): string[] {
  const {
    startFrom,
    repository: { branch },
  } = request;
  const workflow = workflowOf(plan);
  if (plan.dialect === 'cnb') {
    const events = [...eventsOf(request), ...CNB_PROPOSAL_EVENTS];
    const reached = new Set(
      [request, { ...request, startFrom: '~pr', cnb: { events } }].flatMap((each) => cnbStartPoints(workflow, each)),
    );
    return [...workflow.jobs.values()].filter((job) => reached.has(job)).map(({ name }) => name);
  }
  // A start by name adds no job to a pull request, and a restart's job was in reach of its first run.
  const starts = startFrom.startsWith('~') || request.origin === 'restart' ? [startFrom, '~pr'] : ['~pr'];
  const first = starts.flatMap((start) => startPoints(workflow, start, branch));
  const reached = new Set(first.map(({ name }) => name));
  const stages = new Set<unknown>();
  for (const name of reached) {
    const stage = stageOf(workflow, name);
    if (stage && !stages.has(stage)) for (const member of [...stage.members, stage.teardown]) reached.add(member);
    stages.add(stage);
    if (flagOf(workflow, 'chainPR')) for (const child of workflow.children.get(name) ?? []) reached.add(child.name);
  }
  return [...workflow.jobs.keys()].filter((name) => reached.has(name));
}
