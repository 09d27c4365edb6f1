import type { FinalRunStatus, Listener, RunEvent } from '@pawl/contracts';
import type { Draft } from './draft';
import { arriveAtJoin, dropJoin, homeOfJoin } from './joins';
import { isBusy, joinProspectsOf, mayBeMet, prospectsOf } from './reach';
import { dropRemoteJoins, triggerListener } from './remote-triggers';
import { buildsOfRun, isActive, type JobState, type RunState } from './run-group';
import { skipsFurther } from './situation';
import { enteredStage } from './start-points';
import { startJob } from './turns';
import { type Stage, stageOf, type WorkflowJob } from './workflow';

/** Draws every consequence of what the draft has recorded, and gives all its events. */
export function advance(draft: Draft): { events: RunEvent[] } {
  do {
    // A virtual job ends as it starts, and so lengthens the list.
    for (const { job, listeners } of draft.ended) follow(draft, job, listeners);
    draft.ended.length = 0;
    for (const run of openRuns(draft)) tearDownStages(draft, run);
  } while (draft.ended.length > 0);
  for (const run of openRuns(draft)) finishIfOver(draft, run);
  return { events: draft.events };
}

const openRuns = ({ group }: Draft): RunState[] => [...group.runs.values()].filter(({ result }) => !result);

function follow(draft: Draft, job: JobState, listeners: readonly Listener[]): void {
  const run = draft.run(job.identity);
  const name = job.identity.job;
  const workflow = draft.workflow(run);
  const children = [...(workflow.children.get(name) ?? [])];
  if (run.stoppedBy !== undefined) return;

  if (!draft.passed(job)) {
    // An aborted or unstable parent leaves its joins waiting until all their parents have ended.
    if (job.result !== 'FAILURE' && job.result !== 'SUCCESS') return;
    for (const child of children) if (child.allOf.has(name)) dropJoin(draft, draft.jobIn(run, child.name));
    return dropRemoteJoins(draft, job);
  }
  if (skipsFurther(run)) return;

  const parents = draft.buildsOf([job]);
  const stage = stageOf(workflow, name);
  const { startFrom } = run.request;
  if (stage?.setup === name && enteredStage(workflow, startFrom) === stage)
    return startJob(draft, run.id, workflow.jobs.get(startFrom) as WorkflowJob, { rule: 'stage-entry', parents });

  const chains = draft.chains(run);
  for (const child of children) {
    if (!chains && !(stage?.setup === name && child.stage === stage.name)) continue;
    if (child.anyOf.has(name)) startJob(draft, run.id, child, { rule: 'trigger', parents });
    else arriveAtJoin(draft, job, homeOfJoin(draft, run, child.name), child.name);
  }
  for (const listener of listeners) triggerListener(draft, job, listener);
}

/** A teardown runs as soon as nothing in its stage runs or can still start. */
function tearDownStages(draft: Draft, run: RunState): void {
  if (!run.planned || run.stoppedBy !== undefined) return;
  const { stages, jobs } = draft.workflow(run);
  for (const stage of stages.values()) {
    // What follows from a teardown that has just passed comes first: it may be the next stage's beginning.
    if (draft.ended.length > 0) return;
    const teardown = jobs.get(stage.teardown);
    if (!teardown || run.skipped.has(stage.teardown) || draft.jobIn(run, stage.teardown)?.rule) continue;
    const ended = membersIfOver(draft, run, stage);
    if (ended.length > 0) startJob(draft, run.id, teardown, { rule: 'stage-end', parents: draft.buildsOf(ended) });
  }
}

function membersIfOver(draft: Draft, run: RunState, stage: Stage): JobState[] {
  const members = stage.members.flatMap((name) => draft.jobIn(run, name) ?? []);
  const ended = members.filter(({ result }) => result);
  if (ended.length === 0 || members.some(isActive)) return [];
  return anyMayBeMet(draft, run, members) ? [] : ended;
}

function anyMayBeMet(draft: Draft, run: RunState, jobs: readonly JobState[]): boolean {
  const joins = jobs.filter(({ rule }) => !rule);
  const prospects = joins.length > 0 ? joinProspectsOf(draft, run) : new Set<string>();
  return joins.some((join) => mayBeMet(draft, join, prospects));
}

/** Whether a result from another run may yet start a job in this one. */
function expectsMore(draft: Draft, run: RunState): boolean {
  if (draft.group.runs.size === 1) return false;
  const { jobs, remotes, children } = draft.workflow(run);
  const present = [...jobs.keys()].flatMap((name) => draft.jobIn(run, name) ?? []);
  if (anyMayBeMet(draft, run, present)) return true;
  if (remotes.length === 0) return false;
  const prospects = prospectsOf(draft, run, ({ wave }) => wave === run.wave);
  return remotes.some(
    (key) => prospects.has(key) && [...(children.get(key) ?? [])].some(({ name }) => !draft.jobIn(run, name)),
  );
}

function finishIfOver(draft: Draft, run: RunState): void {
  if (run.stoppedBy === undefined && (isBusy(run) || expectsMore(draft, run))) return;
  const { runId, pipelineId, startFrom } = run.request;
  const status = statusOf(draft, run);
  const collapsed = buildsOfRun(draft.group, runId).length > 0;
  const message = collapsed ? 'A newer run took its place.' : `No job started from ${startFrom}.`;
  draft.record({ type: 'RunFinished', runId, pipelineId, status, message: status === 'SKIPPED' ? message : undefined });
}

function statusOf({ group }: Draft, run: RunState): FinalRunStatus {
  const results = buildsOfRun(group, run.id).map(({ result }) => result);
  if (run.stoppedBy !== undefined || results.includes('ABORTED')) return 'ABORTED';
  if (results.includes('FAILURE')) return 'FAILURE';
  return results.every((result) => result === 'COLLAPSED') ? 'SKIPPED' : 'SUCCESS';
}
