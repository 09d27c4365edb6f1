import { changedLinesOf } from '@pawl/cnb-rules';
import {
  type BuildSpec,
  CHECKOUT_STEP,
  type CnbBuildFacts,
  type CnbPipeline,
  IMAGE_STEP,
  LAUNCHER_STEP,
  type Meta,
  timeoutMinutesOf,
} from '@pawl/contracts';
import { removeFolder, type Sandbox } from '@pawl/executors';
import { git } from '@pawl/scm';
import { setMaxListeners } from 'node:events';
import { mkdir } from 'node:fs/promises';
import { availableParallelism, totalmem } from 'node:os';
import path from 'node:path';
import { bookendsOf } from '../bookends';
import type { BuildResult, LaunchOptions } from '../launch';
import { layoutOf } from '../layout';
import { MaskingReporter } from '../masking-reporter';
import { readMeta } from '../read-meta';
import { SecretMask } from '../secret-mask';
import { prepareFolders, setUp, SetupFailure } from '../set-up';
import { StepRunner } from '../step-runner';
import type { BuildContext, Outcome } from './build-context';
import type { CnbHost } from './host';
import { Imports } from './imports';
import { runPipeline } from './run-stages';
import { Scope } from './scope';
import { Steps } from './steps';
import { Workspace } from './workspace';

const BOOKEND_GRACE_MS = 60_000;

/** Runs one pipeline of a .cnb.yml, between the same first and last steps as any other build. */
export async function launchCnb(spec: BuildSpec, pipeline: CnbPipeline, options: LaunchOptions): Promise<BuildResult> {
  const { executor, signal, server } = options;
  const facts = spec.cnb as CnbBuildFacts;
  const host = options.cnbHost as CnbHost;
  const mask = new SecretMask([server?.token ?? '']);
  const reporter = new MaskingReporter(options.reporter, mask);
  const directory = path.join(options.directory, 'sd');
  const outside = layoutOf(directory, spec);
  const minutes = timeoutMinutesOf(spec.variant);
  const timeout = new AbortController();
  const clock = setTimeout(() => timeout.abort(), minutes * 60_000);
  const interrupted = AbortSignal.any([signal, timeout.signal]);
  setMaxListeners(0, interrupted);
  const workspace = new Workspace(spec, pipeline, directory, options);
  const imports = new Imports(host, mask);
  const build: BuildContext = {
    spec,
    pipeline,
    facts,
    host,
    workspace,
    imports,
    steps: new Steps(reporter),
    interrupted,
    active: new Map(),
    lastExports: {},
  };
  const scope = new Scope({ ...facts.builtIn, ...runnerVariables(build, options) });

  const resultOf = (outcome: Outcome): Omit<BuildResult, 'meta'> => {
    if (signal.aborted) return { status: 'ABORTED' };
    if (timeout.signal.aborted) return { status: 'FAILURE', message: `The build ran longer than ${minutes} minutes.` };
    if (outcome.kind === 'passed') return { status: 'SUCCESS' };
    const message = mask.apply(outcome.message);
    if (outcome.kind !== 'failed') return { status: outcome.kind === 'stopped' ? 'SUCCESS' : 'ABORTED', message };
    const allowed = scope.substitute(pipeline.allowFailure ?? '') === 'true';
    return allowed
      ? { status: 'SUCCESS', message: `${message} allowFailure permits that.` }
      : { status: 'FAILURE', message };
  };

  let succeeded = false;
  try {
    const given = withLabels(options.meta, build);
    await setUp(LAUNCHER_STEP, 'Preparing the pipeline', reporter, async () => {
      if (pipeline.unsupported) throw new SetupFailure(`Pawl cannot run this pipeline: ${pipeline.unsupported}.`);
      await mkdir(options.directory, { recursive: true, mode: 0o700 });
      await prepareFolders(outside, given);
      for (const [name, value] of Object.entries(facts.inputs)) scope.set(name, value);
      for (const name of facts.hidden) imports.hide(facts.inputs[name] ?? '');
      await imports.enter(pipeline, scope);
      scope.builtIn['CNB_PIPELINE_NAME'] = pipeline.named ? scope.substitute(pipeline.name) : '';
    });
    const checkingOut = pipeline.checkOut
      ? `Checking out ${spec.sha} of ${spec.repository.url}`
      : 'Skipping the checkout';
    await setUp(CHECKOUT_STEP, checkingOut, reporter, async () => {
      if (!pipeline.checkOut) return void (await mkdir(outside.source, { recursive: true }));
      await options.checkOut(outside.checkout, interrupted);
      build.changedLines = await changedLinesFor(build, outside.source);
    });
    await setUp(IMAGE_STEP, `Preparing the ${executor.name} executor`, reporter, async () => {
      const log = (lines: string[]): Promise<void> => reporter.log(IMAGE_STEP, lines);
      Object.assign(
        scope.builtIn,
        await workspace.open(scope, { log, onOutput: () => undefined, signal: interrupted }),
      );
    });

    const sandbox = workspace.main as Sandbox;
    const bookends = (options.store ?? server) ? bookendsOf(spec, options) : { setup: [], teardown: [] };
    const environment = workspace.environmentIn(sandbox);
    const { inside } = workspace;
    const ownSteps = new StepRunner({
      sandbox,
      inside,
      environment,
      reporter,
      aborted: signal,
      timedOut: timeout.signal,
      teardownGraceMs: BOOKEND_GRACE_MS,
    });
    await ownSteps.runMain(bookends.setup, []);
    let outcome = await runPipeline(scope, build);
    clearTimeout(clock);
    await ownSteps.runTeardown([], bookends.teardown);
    if (ownSteps.failure && outcome.kind !== 'failed')
      outcome = {
        kind: 'failed',
        message: `Step "${ownSteps.failure.step}" ended with code ${ownSteps.failure.code}.`,
      };
    if (facts.depth > 0 && !signal.aborted) await host.reportExports(build.lastExports);
    succeeded = !interrupted.aborted && (outcome.kind === 'passed' || outcome.kind === 'stopped');
    return { ...resultOf(outcome), meta: (await readMeta(sandbox, inside.metaFile)) ?? given };
  } catch (error) {
    if (!(error instanceof SetupFailure)) throw error;
    return { ...resultOf({ kind: 'failed', message: error.message }), meta: options.meta };
  } finally {
    clearTimeout(clock);
    await workspace.main?.close().catch((error: unknown) => options.onLeftover?.(error));
    await executor
      .release(directory, { succeeded })
      .then(() => removeFolder(options.directory))
      .catch((error: unknown) => options.onLeftover?.(error));
  }
}

/** The built-in variables that only the runner knows. */
function runnerVariables(
  { spec, pipeline, workspace }: BuildContext,
  { server }: LaunchOptions,
): Record<string, string> {
  const web = server && new URL(server.origin);
  return {
    CNB_PIPELINE_ID: String(spec.buildId),
    CNB_BUILD_WORKSPACE: workspace.inside.source,
    CNB_BUILD_START_TIME: new Date().toUTCString(),
    CNB_CPUS: String(pipeline.cpus ?? availableParallelism()),
    CNB_MEMORY: String(pipeline.cpus ? pipeline.cpus * 2 : Math.floor(totalmem() / 2 ** 30)),
    CNB_TOKEN: server?.token ?? '',
    CNB_WEB_PROTOCOL: web?.protocol.slice(0, -1) ?? '',
    CNB_WEB_HOST: web?.host ?? '',
    CNB_WEB_ENDPOINT: server?.origin ?? '',
    CNB_API_ENDPOINT: server ? `${server.origin}/v4` : '',
    CNB_BUILD_WEB_URL: server ? `${server.origin}/pipelines/${spec.pipelineId}/events/${spec.runId}` : '',
  };
}

/** In the metadata they stay with the run, where they can be looked up. */
function withLabels(meta: Meta, { spec, pipeline: { labels } }: BuildContext): Meta {
  return labels ? { ...meta, labels: { ...(meta['labels'] as Meta | undefined), [spec.job]: labels } } : meta;
}

/** Asked before any job runs: afterwards the runner no longer touches the build's folder, and an image may have no Git. */
async function changedLinesFor(
  { spec, pipeline, interrupted }: BuildContext,
  source: string,
): Promise<Map<string, number[]> | undefined> {
  const { stages, failStages, endStages } = pipeline;
  const measures = [...stages, ...failStages, ...endStages].some(({ jobs }) =>
    jobs.some(({ work }) => work.kind === 'task' && work.type === 'testing:coverage'),
  );
  const base = spec.origin?.base?.sha;
  if (!measures || base === undefined) return undefined;
  const options = [
    '--unified=0',
    '--relative',
    '--no-color',
    '--no-ext-diff',
    '--no-textconv',
    '--src-prefix=a/',
    '--dst-prefix=b/',
  ];
  const diff = await git(['-c', 'core.quotePath=false', 'diff', ...options, base, 'HEAD', '--'], {
    cwd: source,
    signal: interrupted,
  });
  return changedLinesOf(diff.toString());
}
