import type { JobStanding, OfBuild } from '@pawl/contracts';
import type { RunContext } from './context';
import { describeWait } from './gate/gate-commands';
import { jobKey, jobNamed } from './names';
import { joinProspectsOf, prospectsOf } from './reach';
import { type BuildState, isActive, type JobState, type RunGroup, type RunState, verdictOf } from './run-group';
import { Situation, skipsFurther } from './situation';
import { unreadableTriggers } from './start-points';
import { stageOf, type WorkflowJob } from './workflow';

type Answer = Omit<JobStanding, 'runId' | 'job'>;

const MAX_DETAILS = 100;

const never = (summary: string, details: string[] = []): Answer => ({ state: 'never', summary, details });
const waiting = (summary: string, details: string[] = []): Answer => ({ state: 'waiting', summary, details });

/** Why a job of a run started, what it waits for, or why it never will start. Undefined if the plan has no such job. */
export function explainJob(
  group: RunGroup,
  plans: Pick<RunContext, 'plan'>,
  runId: number,
  name: string,
): JobStanding | undefined {
  const situation = new Situation(group, plans);
  const answer = explain(situation, situation.run({ runId }), name);
  return answer && { runId, job: name, ...answer, details: answer.details.slice(0, MAX_DETAILS) };
}

function explain(situation: Situation, run: RunState, name: string): Answer | undefined {
  if (!run.planned) {
    if (run.rejection !== undefined) return never(`The run has no plan: ${run.rejection}`);
    return run.result
      ? never(`The run was stopped by ${run.stoppedBy}.`)
      : waiting("The pipeline's file is being read.");
  }
  const job = situation.workflow(run).jobs.get(name);
  if (!job) return undefined;
  const state = situation.jobIn(run, name);
  if (state?.rule) return explainTurn(situation, run, state);

  const skipped = skipOf(run, name);
  if (skipped) return never(`It ${skipped}.`);
  const details = describeRequirements(situation, run, job);
  if (run.stoppedBy !== undefined) return never(`The run was stopped by ${run.stoppedBy}.`, details);
  if (run.skipMessage !== undefined && details.length === 0) return never(run.skipMessage);

  const stage = stageOf(situation.workflow(run), name);
  const members = stage?.teardown === name ? stage.members.flatMap((member) => situation.jobIn(run, member) ?? []) : [];
  if (members.some(({ rule }) => rule)) return waiting(`It waits for the end of stage ${stage?.name}.`, details);
  if (skipsFurther(run)) return never("The run's cause says [skip further].", details);
  if (!situation.chains(run) && !(stage && [...job.anyOf, ...job.allOf].includes(stage.setup)))
    return never('A pull request runs only its first jobs, unless screwdriver.cd/chainPR is true.', details);

  const later = situation.group.jobs
    .get(jobKey({ pipelineId: run.request.pipelineId, job: name }))
    ?.find(({ identity, rule }) => rule === 'join' && identity.runId > run.id);
  if (!run.result && mayStart(situation, run, job)) return waiting('It waits for the jobs that it requires.', details);
  if (later) return never(`Its join was met in run ${later.identity.runId} instead.`, details);
  if (job.anyOf.size + job.allOf.size === 0) return never('It is detached: it runs only when started by name.');
  return never(run.skipMessage ?? `Nothing that it requires is met in a run from ${run.request.startFrom}.`, details);
}

function skipOf({ skipped }: RunState, name: string): string | undefined {
  const reason = skipped.get(name);
  if (reason?.kind === 'conditions') return `does not meet its ${reason.unmet.join(' or ')}`;
  if (reason?.kind !== 'disabled') return reason && 'has sourcePaths that no changed file matches';
  return `is disabled${reason.by ? ` by ${reason.by}` : ''}${reason.message ? ` (${reason.message})` : ''}`;
}

function mayStart(situation: Situation, run: RunState, job: WorkflowJob): boolean {
  const { pipelineId, startFrom } = run.request;
  const workflow = situation.workflow(run);
  const keyOf = (name: string): string => jobKey(jobNamed(name, pipelineId));
  const fromAnywhere = joinProspectsOf(situation, run);
  const fromOthers = prospectsOf(situation, run, ({ id, wave }) => id !== run.id && wave <= run.wave);
  const hasPassed = (name: string): boolean =>
    situation.group.jobs.get(keyOf(name))?.some((turn) => situation.passed(turn)) ?? false;

  // What may yet succeed, grown from what is under way.
  const hopeful = new Set(workflow.remotes.filter((key) => fromAnywhere.has(key)));
  for (const name of workflow.jobs.keys()) {
    const turn = situation.jobIn(run, name);
    if (turn?.rule ? isActive(turn) : name === startFrom || fromOthers.has(keyOf(name))) hopeful.add(name);
  }
  const mayBeMet = ({ anyOf, allOf }: WorkflowJob): boolean =>
    [...anyOf].some((name) => hopeful.has(name)) ||
    ([...allOf].some((name) => hopeful.has(name)) && [...allOf].every((name) => hopeful.has(name) || hasPassed(name)));
  for (const name of hopeful) {
    for (const child of workflow.children.get(name) ?? [])
      if (!situation.jobIn(run, child.name)?.rule && !run.skipped.has(child.name) && mayBeMet(child))
        hopeful.add(child.name);
  }
  return job.name === startFrom || mayBeMet(job);
}

/** A line for each entry of `requires`, and then for the parents that never started, down to the causes. */
function describeRequirements(situation: Situation, run: RunState, job: WorkflowJob): string[] {
  const { jobs } = situation.workflow(run);
  const unreadable = unreadableTriggers(situation.workflow(run));
  const lines: string[] = [];
  const unexplained = new Set([job]);
  for (const child of unexplained) {
    const found = new Map(situation.jobIn(run, child.name)?.parents.map((parent) => [jobKey(parent), parent]));
    for (const required of new Set([...child.anyOf, ...child.allOf])) {
      const start = `${child.name} ${child.anyOf.has(required) ? 'starts after' : 'needs'} ${required}`;
      if (required.startsWith('~')) {
        const obstacle = unreadable.has(required)
          ? 'that pattern is too large or needs backtracking, so it matches nothing'
          : `the run started from ${run.request.startFrom}`;
        lines.push(`${start}, but ${obstacle}`);
        continue;
      }
      const key = jobKey(jobNamed(required, run.request.pipelineId));
      const reference = found.get(key);
      const local = jobs.get(required);
      const own = local ? situation.jobIn(run, required) : situation.group.jobs.get(key)?.at(-1);
      const parent = (reference && situation.job(reference)) ?? own;
      lines.push(
        `${start}, which ${parent?.rule ? standingOf(situation, run, parent) : (skipOf(run, required) ?? 'has not started')}`,
      );
      if (local && !parent?.rule && !run.skipped.has(required)) unexplained.add(local);
    }
  }
  return lines;
}

function standingOf(situation: Situation, run: RunState, job: JobState): string {
  const where = ` (${buildNamed(job.identity, run)})`;
  if (isActive(job)) return `has not ended${where}`;
  if (situation.passed(job)) return `succeeded${where}`;
  return job.result === 'SUCCESS' ? `ran for a stage that did not pass${where}` : `ended as ${job.result}${where}`;
}

const buildNamed = ({ buildId, runId }: OfBuild, run: RunState): string =>
  `build ${buildId}${runId === run.id ? '' : ` of run ${runId}`}`;

function explainTurn(situation: Situation, run: RunState, job: JobState): Answer {
  const { startFrom, causeMessage, parentRunId, origin, pipelineId } = run.request;
  const parents = job.parents.map(
    (parent) => `${parent.pipelineId === pipelineId ? parent.job : jobKey(parent)} (${buildNamed(parent, run)})`,
  );
  const cause = {
    start: `the run ${origin === 'restart' ? `restarts run ${parentRunId}` : 'started'} from ${startFrom}: ${causeMessage}`,
    trigger: `${parents.join(', ')} succeeded`,
    join: `${parents.join(' and ')} succeeded`,
    'stage-entry': `the run started from it, and its stage's setup succeeded`,
    'stage-end': 'nothing in its stage ran or could still start',
  }[job.rule ?? 'start'];
  const builds = job.buildIds.map((id) => situation.group.builds.get(id) as BuildState);
  const details = builds.flatMap((build) => {
    const forced = verdictOf(build)?.forced;
    const subject = `Build ${build.identity.buildId}`;
    return [
      `${subject} ${progressOf(build, run)}`,
      ...(forced === undefined ? [] : [`${subject} was forced: ${forced}`]),
    ];
  });
  const held = builds.every(({ started, result }) => !started && !result);
  return { state: held ? 'waiting' : 'started', summary: `Its turn came because ${cause}.`, details };
}

function progressOf(build: BuildState, run: RunState): string {
  const { queued, result, started } = build;
  if (result) return queued.virtual && result === 'SUCCESS' ? 'is virtual, and passed' : `ended as ${result}`;
  if (started) return 'is running';
  const verdict = verdictOf(build);
  const wait = verdict && describeWait(verdict);
  if (wait) return `is ${wait.replace(/^./, (letter) => letter.toLowerCase())}`;
  const tags = queued.runnerTags ? ` with the tags ${queued.runnerTags.join(', ')}` : '';
  const approval =
    queued.untrusted && !run.approved ? ' that isolates builds, or for approval: it comes from a fork' : '';
  return `waits for a runner${tags}${approval}`;
}
