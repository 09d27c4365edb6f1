import {
  type BuildSpec,
  CHECKOUT_STEP,
  LAUNCHER_STEP,
  type Meta,
  teardownGraceSecondsOf,
  timeoutMinutesOf,
} from '@pawl/contracts';
import { type Executor, removeFolder, type Sandbox } from '@pawl/executors';
import { mkdir } from 'node:fs/promises';
import path from 'node:path';
import { bookendsOf } from './bookends';
import type { CnbHost } from './cnb/host';
import { launchCnb } from './cnb/launch-cnb';
import { environmentOf, type ServerAccess } from './environment';
import { layoutOf } from './layout';
import { MaskingReporter } from './masking-reporter';
import { readMeta } from './read-meta';
import type { BuildReporter } from './reporter';
import { resourcesOf } from './resources';
import { SecretMask } from './secret-mask';
import { prepareFolders, setUp, SetupFailure } from './set-up';
import { StepRunner } from './step-runner';

const MAX_TIMER_MS = 2 ** 31 - 1;

export interface LaunchOptions {
  executor: Executor;
  /** A folder for this build alone. It is removed afterwards. */
  directory: string;
  meta: Meta;
  /** The builds whose pipelinectl data this one loads. */
  runData?: number[];
  warnings?: string[];
  /** Fills a folder with the source. */
  checkOut(directory: string, signal: AbortSignal): Promise<void>;
  reporter: BuildReporter;
  /** Aborts the build. Its teardown steps still run. */
  signal: AbortSignal;
  server?: ServerAccess;
  /** Takes artifacts, caches and pipelinectl data where there is no server. */
  store?: ServerAccess;
  /** Needed for a build of a .cnb.yml. */
  cnbHost?: CnbHost;
  /** Hears of a sandbox or folder that could not be removed, which does not change the build's result. */
  onLeftover?(error: unknown): void;
}

export interface BuildResult {
  status: 'SUCCESS' | 'FAILURE' | 'ABORTED';
  message?: string;
  meta: Meta;
}

/** Runs one build from its checkout to its last teardown step, on a runner and under `pawl run` alike. */
export async function launch(spec: BuildSpec, options: LaunchOptions): Promise<BuildResult> {
  if (spec.variant.cnb) return launchCnb(spec, spec.variant.cnb, options);
  const { executor, signal, server, store = server } = options;
  const mask = new SecretMask([...Object.values(spec.secrets), server?.token ?? '', store?.token ?? '']);
  const reporter = new MaskingReporter(options.reporter, mask);
  const { buildId, variant } = spec;
  // A container may open its folder to everyone, so the folder above keeps the machine's other users out.
  const directory = path.join(options.directory, 'sd');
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
    const opened = await setUp(LAUNCHER_STEP, `Preparing the ${executor.name} executor`, reporter, async () => {
      await mkdir(options.directory, { recursive: true, mode: 0o700 });
      await prepareFolders(outside, options.meta);
      return (sandbox = await executor.open({
        buildId,
        image: variant.image,
        resources: resourcesOf(variant.annotations),
        // On the host a job has whatever engine the runner's user has.
        engineSocket:
          executor.name !== 'host' && String(variant.annotations['screwdriver.cd/dockerEnabled']) === 'true',
        directory,
        serverUrl: store?.origin,
        signal: interrupted,
        log: (lines) => reporter.log(LAUNCHER_STEP, lines),
      }));
    });
    const skipClone = variant.environment['SD_SKIP_REPOSITORY_CLONE'] === 'true';
    await setUp(
      CHECKOUT_STEP,
      skipClone ? 'Skipping the checkout' : `Checking out ${spec.sha} of ${spec.repository.url}`,
      reporter,
      async () => {
        if (skipClone) await mkdir(outside.source, { recursive: true });
        else await options.checkOut(outside.checkout, interrupted);
        await opened.start().catch((error: Error) => {
          throw new SetupFailure(`Starting ${variant.image} failed: ${error.message}`);
        });
      },
    );

    const inside = layoutOf(opened.directory, spec);
    const bookends = store ? bookendsOf(spec, options) : { setup: [], teardown: [] };
    const steps = new StepRunner({
      sandbox: opened,
      inside,
      environment: environmentOf(spec, inside, opened, server, store),
      reporter,
      aborted: signal,
      timedOut: timeout.signal,
      teardownGraceMs: teardownGraceSecondsOf(variant) * 1000,
    });
    await steps.runMain(bookends.setup, variant.commands);
    clearTimeout(clock);
    await steps.runTeardown(variant.commands, bookends.teardown);
    const meta = await readMeta(opened, inside.metaFile);
    return { meta: meta ?? options.meta, ...(interruption() ?? resultOf(steps, meta)) };
  } catch (error) {
    if (!(error instanceof SetupFailure)) throw error;
    return { meta: options.meta, ...(interruption() ?? { status: 'FAILURE', message: error.message }) };
  } finally {
    clearTimeout(clock);
    await sandbox?.close().catch((error: unknown) => options.onLeftover?.(error));
    await executor
      .release(directory)
      .then(() => removeFolder(options.directory))
      .catch((error: unknown) => options.onLeftover?.(error));
  }
}

function resultOf({ failure, earlyExit }: StepRunner, meta: Meta | undefined): Omit<BuildResult, 'meta'> {
  if (failure) return { status: 'FAILURE', message: `Step "${failure.step}" ended with code ${failure.code}.` };
  if (!meta) return { status: 'FAILURE', message: 'The build left no meta.json that holds a JSON object.' };
  return {
    status: 'SUCCESS',
    message: earlyExit && `Step "${earlyExit}" called exit, so the steps after it did not run.`,
  };
}
