import { isUrl, parseVariableFile } from '@pawl/cnb-rules';
import type { CnbTaskType } from '@pawl/config-schema';
import type { CnbJob } from '@pawl/contracts';
import { CODE_TIMED_OUT } from '../step-end';
import type { BuildContext } from './build-context';
import type { ProcessResult } from './follow-process';
import type { Scope } from './scope';
import { runTask } from './tasks/run-task';
import type { Activity } from './workspace';

const DEFAULT_TIMEOUT_MS = 3_600_000;
const LONGEST_SILENCE_MS = 600_000;
const CODE_ERROR = 1;

export interface Attempt {
  code: number;
  /** What `exports` reads. */
  result: unknown;
  /** Why it failed, if the code does not say it all. */
  cause?: string;
}

/** Does a job's work once, within its time. It never throws. */
export async function attempt(job: CnbJob, scope: Scope, build: BuildContext): Promise<Attempt> {
  const { timeoutMs, work, step } = job;
  const late = new AbortController();
  const after = (milliseconds: number, cause: string): NodeJS.Timeout =>
    setTimeout(() => late.abort(cause), milliseconds);
  const limit = timeoutMs ?? DEFAULT_TIMEOUT_MS;
  const deadline = after(limit, `It ran longer than ${limit / 1000} seconds.`);
  const silence =
    timeoutMs === undefined && work.kind !== 'task'
      ? after(LONGEST_SILENCE_MS, 'It printed nothing for 10 minutes.')
      : undefined;
  const activity: Activity = {
    log: (lines) => build.steps.logAll(step, lines),
    onOutput: () => void silence?.refresh(),
    signal: AbortSignal.any([build.interrupted, late.signal]),
  };
  const done = await doWork(job, scope, build, activity).catch((error: Error): Attempt => ({
    code: CODE_ERROR,
    result: {},
    cause: error.message,
  }));
  clearTimeout(deadline);
  clearTimeout(silence);
  if (late.signal.aborted) return { ...done, code: CODE_TIMED_OUT, cause: late.signal.reason as string };
  return build.interrupted.aborted ? { ...done, code: CODE_ERROR, cause: 'The build was interrupted.' } : done;
}

async function doWork({ work, step }: CnbJob, scope: Scope, build: BuildContext, activity: Activity): Promise<Attempt> {
  const { workspace, steps } = build;
  switch (work.kind) {
    case 'unsupported':
      throw new Error(`Pawl cannot run this job: ${work.cause}.`);
    case 'script': {
      await steps.log(step, ...work.commands.map((command) => `$ ${command.trimEnd()}`));
      const variables = { ...scope.users, ...scope.builtIns };
      return attemptOf(
        await workspace.runScript(work.commands, scope.substituteWithin(work.image), variables, activity),
      );
    }
    case 'plugin': {
      const image = scope.substituteWithin(work.image);
      await steps.log(step, `Plugin ${image.name}`);
      const settings = { ...(await readAll(work.settingsFrom, scope, build, activity, image.name)), ...work.settings };
      const variables = { ...pluginVariables(scope.substituteWithin(settings)), ...scope.builtIns };
      return attemptOf(await workspace.runPlugin(image, scope.substituteWithin(work.args), variables, activity));
    }
    case 'task': {
      // A configuration is kept for good, so no secret may be filled into it. Its run gets the variables anyway.
      const { config, ...options } = { ...(await readAll(work.optionsFrom, scope, build, activity)), ...work.options };
      const filled = { ...scope.substituteWithin(options), ...(config !== undefined && { config }) };
      return { code: 0, result: await runTask(work.type as CnbTaskType, filled, { ...activity, build, scope, step }) };
    }
  }
}

function attemptOf({ outputs, ...streams }: ProcessResult): Attempt {
  return { code: streams.code, result: { ...streams, ...Object.fromEntries(outputs) } };
}

/** Unlike an import, a path here is read from the workspace, so an earlier job may have written it. */
async function readAll(
  references: readonly string[],
  scope: Scope,
  build: BuildContext,
  { signal }: Activity,
  image?: string,
): Promise<Record<string, unknown>> {
  let values: Record<string, unknown> = {};
  for (const name of scope.substituteWithin(references)) {
    const file = isUrl(name)
      ? await build.imports.read(name, image)
      : parseVariableFile({ name, content: await build.workspace.readFile(name, signal) });
    values = { ...values, ...file };
  }
  return values;
}

function pluginVariables(settings: Record<string, unknown>): Record<string, string> {
  const isPlain = (value: unknown): boolean => typeof value !== 'object' || value === null;
  const textOf = (value: unknown): string => {
    if (isPlain(value)) return String((value as string | number | boolean | null) ?? '');
    return Array.isArray(value) && value.every(isPlain) ? value.join(',') : JSON.stringify(value);
  };
  return Object.fromEntries(
    Object.entries(settings).map(([name, value]) => [
      `PLUGIN_${name.toUpperCase().replace(/\W/g, '_')}`,
      textOf(value),
    ]),
  );
}
