import { unmetConditions } from '@pawl/cnb-rules';
import type { CnbConditions, LockOptions } from '@pawl/contracts';
import { randomUUID } from 'node:crypto';
import type { BuildContext } from './build-context';
import type { Scope } from './scope';

const LONGEST_CONDITION_MS = 600_000;

// What stages and jobs both do before their work. `step` is where it is logged.

/** The conditions that keep it from running, such as `if`. Undefined if it has none, or one holds. */
export async function reasonToSkip(
  conditions: CnbConditions,
  scope: Scope,
  step: string,
  build: BuildContext,
): Promise<string | undefined> {
  const unmet = unmetConditions(conditions, {
    isNewBranch: scope.get('CNB_IS_NEW_BRANCH') === 'true',
    changedFiles: build.facts.changedFiles,
    substitute: (text) => scope.substitute(text),
  });
  if (unmet && conditions.if) {
    // An exported output ends in a newline, which nobody means to compare.
    const variables = Object.entries(scope.users).map(([name, value]) => [name, value.replace(/\n$/, '')] as const);
    // Not AbortSignal.timeout: inside AbortSignal.any, Node 20 collects it as garbage and it never fires.
    const late = new AbortController();
    const deadline = setTimeout(() => late.abort(), LONGEST_CONDITION_MS);
    const signal = AbortSignal.any([build.interrupted, late.signal]);
    const activity = { log: (lines: string[]) => build.steps.logAll(step, lines), onOutput: () => undefined, signal };
    const { code } = await build.workspace
      .runScript(conditions.if, undefined, { ...Object.fromEntries(variables), ...scope.builtIns }, activity)
      .finally(() => clearTimeout(deadline));
    if (signal.aborted) throw new Error('The condition did not come to an end.');
    if (code === 0) return undefined;
    unmet.push('if');
  }
  return unmet?.length ? unmet.join(', ') : undefined;
}

export async function withLock<T>(
  options: LockOptions | undefined,
  scope: Scope,
  step: string,
  build: BuildContext,
  work: () => Promise<T>,
): Promise<T> {
  if (!options) return work();
  const { host, steps, interrupted } = build;
  const claim = randomUUID();
  const key = scope.substitute(options.key);
  if (key === '') throw new Error(`The lock's key "${options.key}" is empty: its variable is not set.`);
  try {
    for (let told = false; ; told = true) {
      const { state, message } = await host.takeLock(claim, { ...options, key }, interrupted);
      if (state === 'held') break;
      if (state === 'refused') throw new Error(message);
      if (!told) await steps.log(step, `Waiting for the lock "${key}". ${message ?? ''}`.trim());
      interrupted.throwIfAborted();
    }
    return await work();
  } finally {
    // The end of the build frees it in any case.
    await host.freeLock(claim).catch(() => undefined);
  }
}

/** Tries `retry` more times while `failed` says so. */
export async function withRetries<T>(
  retry: number | undefined,
  build: BuildContext,
  work: (attempt: number) => Promise<T>,
  failed: (result: T) => boolean,
): Promise<T> {
  for (let attempt = 0; ; attempt += 1) {
    const result = await work(attempt);
    if (attempt >= (retry ?? 0) || build.interrupted.aborted || !failed(result)) return result;
  }
}
