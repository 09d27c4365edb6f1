import type { Plan } from '@pawl/contracts';
import { beyondBudget, isReadableFilter, meetsFilter } from '@pawl/name-filter';
import { jobKey, parseRemote, setupOf, stageNamed } from './names';
import { type Stage, stageOf, type Workflow, type WorkflowJob, workflowOf } from './workflow';

const BRANCH_TRIGGERS = ['~commit', '~pr', '~pr-closed'];

function splitTrigger(trigger: string): { kind: string; name?: string } {
  const colon = trigger.indexOf(':');
  return colon < 0 ? { kind: trigger } : { kind: trigger.slice(0, colon), name: trigger.slice(colon + 1) };
}

/** Whether a trigger that happened meets one in a `requires`. `branch` is the one that the run builds. */
function meets(required: string, happened: string, branch: string): boolean {
  const wanted = splitTrigger(required);
  const { kind, name } = splitTrigger(happened);
  if (wanted.kind !== kind) return false;
  // Only what happens on the pipeline's own branch comes without a name.
  if (BRANCH_TRIGGERS.includes(kind))
    return wanted.name === undefined ? name === undefined : meetsFilter(wanted.name, name ?? branch);
  return wanted.name === undefined || (name !== undefined && meetsFilter(wanted.name, name));
}

/** The triggers of a plan that nothing ever meets, because their pattern is not matched. */
export function unreadableTriggers(workflow: Workflow): Set<string> {
  const oversized = beyondBudget(workflow.children.keys());
  const isUnreadable = (source: string): boolean =>
    oversized.has(source) || !isReadableFilter(splitTrigger(source).name ?? '');
  return new Set([...workflow.children.keys()].filter(isUnreadable));
}

/** The jobs that `startFrom` names, in the order of the file. */
export function startPoints(workflow: Workflow, startFrom: string, branch: string): WorkflowJob[] {
  const remote = parseRemote(startFrom);
  if (remote) {
    const key = jobKey(remote);
    // It stands for one remote job, which does not meet a join of several.
    const children = [...(workflow.children.get(key) ?? [])];
    return children.filter(({ anyOf, allOf }) => anyOf.has(key) || allOf.size === 1);
  }
  if (!startFrom.startsWith('~')) {
    const stage = stageNamed(startFrom);
    const job = workflow.jobs.get(stage === undefined ? startFrom : setupOf(stage));
    return job ? [job] : [];
  }
  const oversized = beyondBudget(workflow.children.keys());
  const met = [...workflow.children].flatMap(([source, children]) => {
    if (oversized.has(source)) return [];
    // Screwdriver's graph writes `~subscribe` as if it were a job.
    const required = source === 'subscribe' && !workflow.jobs.has(source) ? '~subscribe' : source;
    return meets(required, startFrom, branch) ? [...children] : [];
  });
  const jobs = new Set(met);
  return [...workflow.jobs.values()].filter((job) => jobs.has(job));
}

/** The stage whose setup has to run first, if `startFrom` is a job in the middle of one. */
export function enteredStage(workflow: Workflow, startFrom: string): Stage | undefined {
  const stage = stageOf(workflow, startFrom);
  return stage?.setup === startFrom || stage?.teardown === startFrom ? undefined : stage;
}

export function startsAnything(plan: Plan, startFrom: string, branch: string): boolean {
  return startPoints(workflowOf(plan), startFrom, branch).length > 0;
}
