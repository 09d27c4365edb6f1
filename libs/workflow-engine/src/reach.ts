import { jobKey, jobNamed, parseRemote, type PipelineJob } from './names';
import { isActive, type JobState, type RunState } from './run-group';
import type { Situation } from './situation';
import { enteredStage, startPoints } from './start-points';
import { stageOf, type Workflow } from './workflow';

/** The newest plan of each pipeline in the group. */
function workflowsOf(situation: Situation): Map<number, Workflow> {
  const planned = [...situation.group.runs.values()].filter((run) => run.planned);
  return new Map(planned.map((run) => [run.request.pipelineId, situation.workflow(run)]));
}

/** The keys of these jobs and of all that follow them, in any pipeline of the group. */
function downstreamOf(situation: Situation, jobs: readonly PipelineJob[]): Set<string> {
  const workflows = workflowsOf(situation);
  const reached = new Map(jobs.map((job) => [jobKey(job), job]));
  for (const [key, { pipelineId, job }] of reached) {
    for (const [id, { children }] of workflows) {
      const local = id === pipelineId ? children.get(job) : undefined;
      for (const { name } of [...(local ?? []), ...(children.get(key) ?? [])])
        reached.set(jobKey({ pipelineId: id, job: name }), { pipelineId: id, job: name });
    }
  }
  return new Set(reached.keys());
}

/** The jobs that a start or restart sets out to run anew. */
export function scopeOf(situation: Situation, wave: number): Set<string> {
  const run = situation.run({ runId: wave });
  const { pipelineId, startFrom, repository } = run.request;
  const first = startPoints(situation.workflow(run), startFrom, repository.branch);
  return downstreamOf(
    situation,
    first.map(({ name }) => ({ pipelineId, job: name })),
  );
}

export const isBusy = ({ planned, result, active }: RunState): boolean => active > 0 || (!planned && !result);

function descendsFrom(situation: Situation, run: RunState, ancestor: RunState): boolean {
  if (run.request.origin !== 'remote') return false;
  const parent = situation.run({ runId: run.request.parentRunId as number });
  return parent.id === ancestor.id || descendsFrom(situation, parent, ancestor);
}

/**
 * The jobs from which a result may yet come to this run, out of the runs that `sends` picks. It errs on the side of
 * hope, and is empty once nothing in the group is busy.
 */
export function prospectsOf(situation: Situation, run: RunState, sends: (other: RunState) => boolean): Set<string> {
  const { runs, jobs } = situation.group;
  const busy = [...runs.values()].filter((other) => isBusy(other) && sends(other));
  if (busy.length === 0) return new Set();

  const seeds: PipelineJob[] = [];
  for (const job of [...jobs.values()].flat()) {
    const { pipelineId, job: name } = job.identity;
    const owner = situation.run(job.identity);
    if (!isActive(job) || !sends(owner)) continue;
    const workflow = situation.workflow(owner);
    const stage = stageOf(workflow, name);
    // A setup that was run for a job in the middle of its stage leads to that job alone.
    const entered = stage?.setup === name && enteredStage(workflow, owner.request.startFrom) === stage;
    seeds.push({ pipelineId, job: entered ? owner.request.startFrom : name });
  }

  // Of a pipeline whose plan is not known, any job may run.
  const workflows = workflowsOf(situation);
  const unplanned = new Set(busy.filter(({ planned }) => !planned).map(({ request }) => request.pipelineId));
  const spreading = busy.some((other) => descendsFrom(situation, other, run));
  for (const remote of [...workflows.values()].flatMap(({ remotes }) =>
    remotes.flatMap((key) => parseRemote(key) ?? []),
  ))
    if (unplanned.has(remote.pipelineId) || (spreading && !workflows.has(remote.pipelineId))) seeds.push(remote);
  return downstreamOf(situation, seeds);
}

/** What may yet come to a join of this run. A later restart keeps its results for its own joins. */
export const joinProspectsOf = (situation: Situation, run: RunState): Set<string> =>
  prospectsOf(situation, run, ({ wave }) => wave <= run.wave);

/** Whether a waiting join lacks only parents that may yet succeed. */
export function mayBeMet(situation: Situation, join: JobState, prospects: ReadonlySet<string>): boolean {
  const { pipelineId, job } = join.identity;
  const required = situation.workflow(situation.run(join.identity)).jobs.get(job)?.allOf ?? [];
  const keys = [...required].map((name) => jobKey(jobNamed(name, pipelineId)));
  const passed = new Set(join.parents.filter((parent) => situation.passed(situation.job(parent))).map(jobKey));
  return keys.some((key) => prospects.has(key)) && keys.every((key) => prospects.has(key) || passed.has(key));
}
