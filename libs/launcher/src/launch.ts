import { type BuildSpec, CHECKOUT_STEP, LAUNCHER_STEP, type Meta, metaSchema, timeoutMinutesOf } from '@pawl/contracts';
import type { Executor, Sandbox } from '@pawl/executors';
import { mkdir, readFile, rm, writeFile } from 'node:fs/promises';
import { environmentOf, type ServerAccess } from './environment';
import { type Layout, layoutOf } from './layout';
import type { BuildReporter } from './reporter';
import { StepRunner } from './step-runner';

const MAX_TIMER_MS = 2 ** 31 - 1;

export interface LaunchOptions {
  executor: Executor;
  /** A folder for this build alone. It is removed afterwards. */
  directory: string;
  meta: Meta;
  /** Fills a folder with the source. */
  checkOut(directory: string, signal: AbortSignal): Promise<void>;
  reporter: BuildReporter;
  /** Aborts the build. Its teardown steps still run. */
  signal: AbortSignal;
  server?: ServerAccess;
}

export interface BuildResult {
  status: 'SUCCESS' | 'FAILURE' | 'ABORTED';
  message?: string;
  meta: Meta;
}

class SetupFailure extends Error {}

/** Runs one build from its checkout to its last teardown step, on a runner and under `pawl run` alike. */
export async function launch(spec: BuildSpec, options: LaunchOptions): Promise<BuildResult> {
  const { executor, directory, reporter, signal } = options;
  const { buildId, variant } = spec;
  const outside = layoutOf(directory, spec);
  const minutes = timeoutMinutesOf(variant);
  const timeout = new AbortController();
  const clock = setTimeout(() => timeout.abort(), Math.min(minutes * 60_000, MAX_TIMER_MS));
  const interrupted = AbortSignal.any([signal, timeout.signal]);
  const interruption = (): Omit<BuildResult, 'meta'> | undefined => {
    if (signal.aborted) return { status: 'ABORTED' };
    return timeout.signal.aborted
      ? { status: 'FAILURE', message: `The build ran longer than ${minutes} minutes.` }
      : undefined;
  };

  let sandbox: Sandbox | undefined;
  try {
    sandbox = await setUp(LAUNCHER_STEP, `Preparing the ${executor.name} executor`, reporter, async () => {
      await prepareFolders(outside, options.meta);
      return executor.open({
        buildId,
        image: variant.image,
        annotations: variant.annotations,
        directory,
        signal: interrupted,
      });
    });
    const skipClone = variant.environment['SD_SKIP_REPOSITORY_CLONE'] === 'true';
    await setUp(
      CHECKOUT_STEP,
      skipClone ? 'Skipping the checkout' : `Checking out ${spec.sha} of ${spec.repository.url}`,
      reporter,
      async () => {
        if (skipClone) await mkdir(outside.source, { recursive: true });
        else await options.checkOut(outside.checkout, interrupted);
      },
    );

    const inside = layoutOf(sandbox.directory, spec);
    const environment = environmentOf(spec, inside, sandbox.environment, options.server);
    const steps = new StepRunner({
      sandbox,
      outside,
      inside,
      environment,
      reporter,
      aborted: signal,
      timedOut: timeout.signal,
    });
    await steps.run(variant.commands);
    const meta = await readMeta(outside);
    return { meta: meta ?? options.meta, ...(interruption() ?? resultOf(steps, meta)) };
  } catch (error) {
    if (!(error instanceof SetupFailure)) throw error;
    return { meta: options.meta, ...(interruption() ?? { status: 'FAILURE', message: error.message }) };
  } finally {
    clearTimeout(clock);
    await sandbox?.close();
    await rm(directory, { recursive: true, force: true, maxRetries: 3 });
  }
}

function resultOf({ failure, earlyExit }: StepRunner, meta: Meta | undefined): Omit<BuildResult, 'meta'> {
  if (failure) return { status: 'FAILURE', message: `Step "${failure.step}" ended with code ${failure.code}.` };
  if (!meta) return { status: 'FAILURE', message: 'The build left a meta.json that is not a JSON object.' };
  return {
    status: 'SUCCESS',
    message: earlyExit && `Step "${earlyExit}" called exit, so the steps after it did not run.`,
  };
}

async function setUp<T>(
  step: string,
  description: string,
  reporter: BuildReporter,
  work: () => Promise<T>,
): Promise<T> {
  await reporter.stepStarted(step);
  await reporter.log(step, [description]);
  let result: T;
  try {
    result = await work();
  } catch (error) {
    const message = `${description} failed: ${(error as Error).message}`;
    await reporter.log(step, [message]);
    await reporter.stepEnded(step, 1);
    throw new SetupFailure(message);
  }
  await reporter.stepEnded(step, 0);
  return result;
}

async function prepareFolders(layout: Layout, meta: Meta): Promise<void> {
  for (const folder of [layout.checkout, layout.artifacts, layout.meta, layout.control])
    await mkdir(folder, { recursive: true });
  await writeFile(layout.metaFile, JSON.stringify(meta));
}

async function readMeta({ metaFile }: Layout): Promise<Meta | undefined> {
  try {
    return metaSchema.parse(JSON.parse(await readFile(metaFile, 'utf8')));
  } catch {
    return undefined;
  }
}
