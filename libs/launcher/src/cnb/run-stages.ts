import type { CnbStage } from '@pawl/contracts';
import { type BuildContext, type Outcome, PASSED } from './build-context';
import { reasonToSkip, withLock, withRetries } from './guards';
import { runJob } from './run-job';
import type { Scope } from './scope';

const STATUS = { passed: 'success', stopped: 'success', failed: 'error', outdated: 'cancel' };
const GRAVITY: Outcome['kind'][] = ['failed', 'outdated', 'stopped'];

const hasFailed = ({ kind }: Outcome): boolean => kind === 'failed';

/** Runs `stages`, then after a failure `failStages`, then `endStages`. Only the first of them decide the outcome. */
export async function runPipeline(prepared: Scope, build: BuildContext): Promise<Outcome> {
  const { stages, failStages, endStages, retry } = build.pipeline;
  let scope = prepared;
  const outcome = await retrying('the pipeline', retry, stages[0], build, (number) => {
    scope = prepared.copy(number > 0 ? { CNB_IS_RETRY: 'true' } : {});
    return runStages(stages, scope, build);
  });
  if (outcome.kind === 'failed') {
    Object.assign(scope.builtIn, { CNB_BUILD_FAILED_MSG: outcome.message, CNB_BUILD_FAILED_STAGE_NAME: outcome.stage });
  }
  scope.builtIn['CNB_PIPELINE_STATUS'] = STATUS[outcome.kind];
  const afterwards = { ...build, pipeline: { ...build.pipeline, breakIfModify: false } };
  if (outcome.kind === 'failed') await runStages(failStages, scope, afterwards);
  await runStages(endStages, scope, afterwards);
  return outcome;
}

function retrying(
  what: string,
  retry: number | undefined,
  first: CnbStage | undefined,
  build: BuildContext,
  work: (attempt: number) => Promise<Outcome>,
): Promise<Outcome> {
  const step = first?.jobs[0]?.step;
  const once = async (number: number): Promise<Outcome> => {
    if (number > 0 && step !== undefined) await build.steps.log(step, `Retry ${number} of ${retry} of ${what}.`);
    return work(number);
  };
  return retry ? build.steps.holding(() => withRetries(retry, build, once, hasFailed)) : work(0);
}

async function runStages(stages: readonly CnbStage[], scope: Scope, build: BuildContext): Promise<Outcome> {
  for (const stage of stages) {
    if (build.interrupted.aborted) break;
    const name = scope.substitute(stage.name);
    const outcome = await runStage(stage, scope.inner({ CNB_BUILD_STAGE_NAME: name }), build);
    if (outcome.kind !== 'passed') return outcome.kind === 'failed' ? { ...outcome, stage: name } : outcome;
  }
  return PASSED;
}

async function runStage(stage: CnbStage, scope: Scope, build: BuildContext): Promise<Outcome> {
  const { steps } = build;
  // A stage has no log of its own.
  const step = stage.jobs[0]?.step;
  if (step === undefined) return PASSED;
  try {
    await build.imports.enter(stage, scope);
    const skip = await reasonToSkip(stage, scope, step, build);
    if (skip === undefined)
      return await withLock(stage.lock, scope, step, build, () =>
        retrying('the stage', stage.retry, stage, build, () => runJobs(stage, scope, build)),
      );
    for (const job of stage.jobs) {
      await steps.log(job.step, `Skipped because of the stage's ${skip}.`);
      await steps.end(job.step, 0);
    }
    return PASSED;
  } catch (error) {
    const { message } = error as Error;
    await steps.log(step, message);
    await steps.end(step, 1);
    return { kind: 'failed', message: `Stage "${scope.get('CNB_BUILD_STAGE_NAME')}" failed. ${message}` };
  }
}

async function runJobs({ jobs, parallel }: CnbStage, scope: Scope, build: BuildContext): Promise<Outcome> {
  if (parallel) {
    const outcomes = await Promise.all(jobs.map((job) => runJob(job, scope, build)));
    return GRAVITY.map((kind) => outcomes.find((outcome) => outcome.kind === kind)).find(Boolean) ?? PASSED;
  }
  for (const job of jobs) {
    const outcome = build.interrupted.aborted ? PASSED : await runJob(job, scope, build);
    if (outcome.kind !== 'passed') return outcome;
  }
  return PASSED;
}
