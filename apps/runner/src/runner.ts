import { type Assignment, runnerApi } from '@pawl/contracts';
import { setMaxListeners } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { runAssignment, type Workplace } from './run-assignment';

const RETRY_MS = 1000;

export interface RunnerOptions extends Omit<Workplace, 'halted'> {
  name: string;
  concurrency: number;
}

/** Claims builds over HTTP and runs them. It knows neither database nor broker. */
export class Runner {
  private readonly draining = new AbortController();
  private readonly halting = new AbortController();
  private readonly running = new Set<Promise<void>>();
  private claiming?: Promise<void>;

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

  /** Aborts the builds in hand. */
  halt(): Promise<void> {
    this.halting.abort();
    return this.drain();
  }

  private async claimUntilDrained(): Promise<void> {
    const { api, name, concurrency } = this.options;
    const { signal } = this.draining;
    while (!signal.aborted) {
      try {
        const { assignment } = await api.call(runnerApi.claim, { body: { runner: name }, signal });
        if (assignment) this.run(assignment);
      } catch (error) {
        if (signal.aborted) return;
        this.options.report(error, 'claiming a build');
        await sleep(RETRY_MS, undefined, { signal }).catch(() => undefined);
      }
      if (this.running.size >= concurrency) await Promise.race(this.running);
    }
  }

  private run(assignment: Assignment): void {
    const build = runAssignment(assignment, { ...this.options, halted: this.halting.signal })
      .catch((error: unknown) => this.options.report(error, `running build ${assignment.spec.buildId}`))
      .finally(() => this.running.delete(build));
    this.running.add(build);
  }
}
