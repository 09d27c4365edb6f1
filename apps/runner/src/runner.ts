import { isTemporaryFailure } from '@pawl/api-client';
import { ApiError, type Assignment, runnerApi } from '@pawl/contracts';
import { randomUUID } from 'node:crypto';
import { setMaxListeners } from 'node:events';
import { mkdir, readdir } from 'node:fs/promises';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { isBuildFolder, runAssignment, type Workplace } from './run-assignment';

const RETRY_MS = 1000;
/** Answers that asking again does not change. */
const REFUSALS = [400, 401, 403];
/** How a .cnb.yml asks for this kind of processor. */
const ARCHITECTURE_TAG = `cnb:arch:${{ x64: 'amd64', arm64: 'arm64:v8' }[process.arch as string] ?? process.arch}`;

export interface RunnerOptions extends Omit<Workplace, 'halted'> {
  name: string;
  tags?: string[];
  concurrency: number;
}

/** Claims builds over HTTP and runs them. It knows neither database nor broker. */
export class Runner {
  private readonly draining = new AbortController();
  private readonly halting = new AbortController();
  private readonly running = new Set<Promise<void>>();
  private claiming?: Promise<void>;
  private refusal?: Error;

  constructor(private readonly options: RunnerOptions) {
    setMaxListeners(0, this.draining.signal, this.halting.signal);
  }

  start(): void {
    this.claiming ??= this.claimUntilDrained();
  }

  /** Takes no more builds, and waits for those in hand. */
  async drain(): Promise<void> {
    this.draining.abort();
    await this.claiming;
    await Promise.all(this.running);
  }

  /** Waits until the runner has drained. Rejects if that was because the server refused it. */
  async stopped(): Promise<void> {
    await this.claiming;
    await this.drain();
    if (this.refusal) throw this.refusal;
  }

  /** Aborts the builds in hand. */
  halt(): Promise<void> {
    this.halting.abort();
    return this.drain();
  }

  private async claimUntilDrained(): Promise<void> {
    const { api, name, tags, executor, concurrency } = this.options;
    const { signal } = this.draining;
    const body = { runner: name, executor: executor.name, tags: [...(tags ?? []), ARCHITECTURE_TAG] };
    await this.removeLeftovers().catch((error: unknown) =>
      this.options.report(error, 'cleaning up after the last run'),
    );
    while (!signal.aborted) {
      const claimId = randomUUID();
      try {
        const { assignment } = await api.call(runnerApi.claim, { body: { ...body, claimId }, signal });
        if (assignment) this.run(assignment);
      } catch (error) {
        if (error instanceof ApiError && REFUSALS.includes(error.statusCode)) {
          this.refusal = new Error(`${api.origin} refuses this runner (${error.statusCode}): ${error.message}`);
          return;
        }
        if (!signal.aborted) this.options.report(error, 'claiming a build');
        await this.recover(claimId);
      }
      if (this.running.size >= concurrency) await Promise.race(this.running);
    }
  }

  /** A claim that was cut off, by a fault or by draining, may have won a build, which nobody else would run. */
  private async recover(claimId: string): Promise<void> {
    const { api, name: runner } = this.options;
    const { signal } = this.halting;
    for (let again = true; again;) {
      try {
        // It also gives the server time to finish the claim.
        await sleep(RETRY_MS, undefined, { signal });
        const { assignment } = await api.call(runnerApi.recoverClaim, { body: { runner, claimId }, signal });
        if (assignment) this.run(assignment);
        return;
      } catch (error) {
        again = isTemporaryFailure(error) && !this.draining.signal.aborted;
        if (again) this.options.report(error, 'claiming a build');
      }
    }
  }

  private async removeLeftovers(): Promise<void> {
    const { executor, workDirectory } = this.options;
    await mkdir(workDirectory, { recursive: true, mode: 0o700 });
    await executor.removeOrphans();
    // The operator may have named a folder that holds other things.
    for (const name of (await readdir(workDirectory)).filter(isBuildFolder))
      await executor.release(path.join(workDirectory, name));
  }

  private run(assignment: Assignment): void {
    const build = runAssignment(assignment, { ...this.options, halted: this.halting.signal })
      .catch((error: unknown) => this.options.report(error, `running build ${assignment.spec.buildId}`))
      .finally(() => this.running.delete(build));
    this.running.add(build);
  }
}
