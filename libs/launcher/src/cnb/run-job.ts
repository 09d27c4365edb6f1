import type { CnbJob } from '@pawl/contracts';
import { type BuildContext, type Outcome, PASSED } from './build-context';
import { MAX_VALUE_LENGTH } from './follow-process';
import { reasonToSkip, withLock, withRetries } from './guards';
import { type Attempt, attempt } from './run-work';
import type { Scope } from './scope';

/** It succeeds, and ends the pipeline. */
const CODE_STOP = 78;

const hasFailed = ({ code }: Attempt): boolean => code !== 0 && code !== CODE_STOP;

export async function runJob(job: CnbJob, outer: Scope, build: BuildContext): Promise<Outcome> {
  const { steps, host, active } = build;
  const { step } = job;
  const name = outer.substitute(job.name);
  const scope = outer.inner({ CNB_BUILD_JOB_NAME: name, CNB_BUILD_JOB_KEY: step });
  active.set(step, undefined);
  let done: Attempt;
  try {
    await steps.log(step);
    await build.imports.enter(job, scope);
    const skip =
      (await reasonToSkip(job, scope, step, build)) ??
      (job.skipIfModify && (await host.sourceMoved()) ? 'skipIfModify' : undefined);
    if (skip !== undefined) {
      await steps.log(step, `Skipped because of ${skip}.`);
      done = { code: 0, result: { skip } };
    } else if ((job.breakIfModify ?? build.pipeline.breakIfModify) && (await host.sourceMoved())) {
      const message = 'The branch has a newer commit, and breakIfModify is set.';
      await steps.log(step, message);
      await steps.end(step, 1);
      return { kind: 'outdated', message };
    } else {
      done = await withLock(job.lock, scope, step, build, () => tryJob(job, scope, build));
    }
  } catch (error) {
    done = { code: 1, result: {}, cause: (error as Error).message };
    await steps.log(step, (error as Error).message);
  } finally {
    active.delete(step);
  }

  await exportResult(job, done.result, scope, build);
  const allowed = hasFailed(done) && scope.substitute(job.allowFailure ?? '') === 'true' && !build.interrupted.aborted;
  if (allowed) await steps.log(step, 'The job failed, which allowFailure permits.');
  await steps.end(step, done.code === CODE_STOP ? 0 : done.code);
  if (done.code === CODE_STOP)
    return { kind: 'stopped', message: `Job "${name}" ended the pipeline with code ${CODE_STOP}.` };
  if (!hasFailed(done) || allowed) return PASSED;
  return {
    kind: 'failed',
    message: done.cause ? `Job "${name}" failed. ${done.cause}` : `Job "${name}" ended with code ${done.code}.`,
  };
}

function tryJob(job: CnbJob, scope: Scope, build: BuildContext): Promise<Attempt> {
  const once = async (number: number): Promise<Attempt> => {
    if (number > 0) await build.steps.log(job.step, `Retry ${number} of ${job.retry}.`);
    const done = await attempt(job, scope, build);
    if (done.cause !== undefined) await build.steps.log(job.step, done.cause);
    return done;
  };
  return withRetries(job.retry, build, once, hasFailed);
}

async function exportResult(
  { exports = {}, step }: CnbJob,
  result: unknown,
  scope: Scope,
  build: BuildContext,
): Promise<void> {
  const exported: [string, string][] = [];
  for (const [path, name] of Object.entries(exports)) {
    if (!name) {
      scope.export(path, undefined);
      continue;
    }
    const found = valueAt(result, scope.substitute(path));
    // A job that was skipped, or has no such result, leaves the variable as it is.
    if (found === undefined && path !== 'skip') continue;
    const value =
      typeof found === 'string' ? found : found === null || found === undefined ? '' : JSON.stringify(found);
    if (Buffer.byteLength(value) >= MAX_VALUE_LENGTH) {
      await build.steps.log(step, `Warning: ${name} is not exported, because it has 100 KiB or more.`);
      continue;
    }
    scope.export(name, value === '' ? undefined : value);
    if (/^[A-Za-z_]\w*$/.test(name)) exported.push([name, value]);
  }
  build.lastExports = Object.fromEntries(exported);
}

/** `a.b[0]`, or a key that is spelt like such a path. */
function valueAt(result: unknown, path: string): unknown {
  const member = (value: unknown, key: string): unknown =>
    typeof value === 'object' && value !== null && Object.hasOwn(value, key)
      ? (value as Record<string, unknown>)[key]
      : undefined;
  const direct = member(result, path);
  return direct === undefined
    ? path
        .split(/[.[\]]+/)
        .filter(Boolean)
        .reduce(member, result)
    : direct;
}
