import type { Plan, PlannedJob, RunEvent, RunPlanned, RunRejected, RunRequested } from '@pawl/contracts';
import { accept, type Decision, type Refusal, refuse } from '@pawl/decider';
import { advance } from './advance';
import { startCnbPipelines } from './cnb-start';
import type { RunContext } from './context';
import { Draft } from './draft';
import { resolveParameters } from './parameters';
import { jobsInReach, proposalOf } from './proposal';
import { receiveRemote } from './remote-triggers';
import { buildsOfRun, type JobState, type RunGroup, runOf, type RunState } from './run-group';
import { matchSourcePaths } from './source-paths';
import { enteredStage, startPoints } from './start-points';
import { endBuild, startJob } from './turns';

type Command<E> = Omit<E, 'type'>;
type WithContext<C> = C & { context: RunContext };
type RunDecision = Decision<RunEvent, never>;

/** Opens a group or, with a parent run, restarts in one. */
export function requestRun(command: Command<RunRequested>, group: RunGroup): RunDecision {
  return group.runs.has(command.runId) ? accept() : accept({ type: 'RunRequested', ...command });
}

export interface PlanRun extends Omit<Command<RunPlanned>, 'parameters'> {
  /** The content of `changedFiles`. */
  files?: readonly string[];
}

export function planRun({ context, files, ...planned }: WithContext<PlanRun>, group: RunGroup): RunDecision {
  const { runId, pipelineId } = planned;
  const run = group.runs.get(runId);
  if (!run || run.planned || run.result) return accept();
  const { request } = run;
  const restarted = request.origin === 'restart' ? group.runs.get(request.parentRunId as number) : undefined;
  const plan = context.plan(planned.plan);
  const jobs = jobsOpenTo(request, plan, group);
  const parameters = resolveParameters({ ...plan, jobs }, [request.parameters, restarted?.planned?.parameters]);
  const draft = new Draft(group, context);
  draft.record({ type: 'RunPlanned', ...planned, parameters });

  const marker = isPush(request) ? /\[(skip ci|ci skip)\]/.exec(planned.commit.message)?.[0] : undefined;
  if (marker) {
    const message = `The commit's message says ${marker}.`;
    draft.record({ type: 'RunFinished', runId, pipelineId, status: 'SKIPPED', message });
  } else if (request.origin === 'remote') {
    for (const build of run.early) receiveRemote(draft, draft.job(build) as JobState, runId);
  } else if (plan.dialect === 'cnb') {
    startCnbPipelines(draft, draft.run(planned), planned.commit, files);
  } else {
    const filters = isPush(request) || (request.origin !== 'restart' && /^~pr(:|$)/.test(request.startFrom));
    startFirstJobs(draft, draft.run(planned), jobs, restarted, filters ? files : undefined);
  }
  return advance(draft);
}

const isPush = ({ origin, startFrom }: RunRequested): boolean =>
  (origin === 'webhook' || origin === 'poll') && /^~commit(:|$)/.test(startFrom);

function startFirstJobs(
  draft: Draft,
  run: RunState,
  open: readonly PlannedJob[],
  restarted?: RunState,
  files?: readonly string[],
): void {
  const { runId, pipelineId, startFrom, repository } = run.request;
  const workflow = draft.workflow(run);
  const setup = enteredStage(workflow, startFrom)?.setup;
  const wholeFolder = repository.rootDir ? [`${repository.rootDir.replace(/\/$/, '')}/`] : [];
  const names = new Set(open.map(({ name }) => name));
  for (const named of startPoints(workflow, startFrom, repository.branch)) {
    if (!names.has(named.name)) continue;
    const job = workflow.jobs.get(setup ?? named.name) ?? named;
    const { sourcePaths = [] } = job.variants[0];
    const match = files ? matchSourcePaths(sourcePaths.length > 0 ? sourcePaths : wholeFolder, files) : {};
    if (!match) {
      draft.record({ type: 'JobSkipped', runId, pipelineId, job: job.name, reason: { kind: 'source-paths' } });
      continue;
    }
    const old = restarted && draft.jobIn(restarted, named.name);
    startJob(draft, runId, job, { rule: 'start', parents: old?.rule ? [...old.parents] : [], ...match });
  }
}

/** Not even a start by name runs a job on a pull request's code if the file keeps that job from pull requests. */
function jobsOpenTo(request: RunRequested, plan: Plan, group: RunGroup): PlannedJob[] {
  if (!proposalOf(request) || plan.dialect === 'cnb') return plan.jobs;
  const reach = new Set(jobsInReach(plan, runOf(group, { runId: request.groupId }).request));
  return plan.jobs.filter(({ name }) => reach.has(name));
}

export function rejectRun({ context, ...rejected }: WithContext<Command<RunRejected>>, group: RunGroup): RunDecision {
  const { runId, pipelineId } = rejected;
  const run = group.runs.get(runId);
  if (!run || run.planned || run.result) return accept();
  const draft = new Draft(group, context);
  draft.record({ type: 'RunRejected', ...rejected });
  draft.record({ type: 'RunFinished', runId, pipelineId, status: 'FAILURE' });
  return advance(draft);
}

export function stopRun(
  { runId, by, context }: WithContext<{ runId: number; by: string }>,
  group: RunGroup,
): RunDecision {
  const run = group.runs.get(runId);
  if (!run || run.result) return accept();
  const draft = new Draft(group, context);
  draft.record({ type: 'RunStopped', runId, pipelineId: run.request.pipelineId, by });
  for (const { identity, result } of buildsOfRun(group, runId)) {
    if (result) continue;
    endBuild(draft, identity.buildId, { status: 'ABORTED', message: `Aborted event by ${by}`, implied: 'stop' });
  }
  return advance(draft);
}

export function approveRun(
  { runId, by }: { runId: number; by: string },
  group: RunGroup,
): Decision<RunEvent, Refusal<'run-needs-no-approval'>> {
  const run = group.runs.get(runId);
  if (!run || !proposalOf(run.request)?.fromFork) return refuse('run-needs-no-approval');
  return run.approved ? accept() : accept({ type: 'RunApproved', runId, pipelineId: run.request.pipelineId, by });
}
