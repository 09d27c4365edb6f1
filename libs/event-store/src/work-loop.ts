import { setImmediate as nextTurn, setTimeout as sleep } from 'node:timers/promises';

export type ErrorReporter = (error: unknown, activity: string) => void;

interface Pace {
  restAfter(workedMs: number): number;
}

/**
 * For work that costs a transaction however little it finds. The busier the machine, the longer it takes, and so the
 * larger its batches get. A reader who cannot wait does that work itself.
 */
export const BATCHING: Pace = { restAfter: (workedMs) => Math.min(Math.max(25, 4 * workedMs), 200) };

/**
 * Runs `work` when woken, and otherwise every `pollMs`; never twice at once.
 * `work` may return the milliseconds after which it wants to run again.
 * With a `pace` it rests after each run, so that under load one run answers many wake-ups.
 */
export class WorkLoop {
  private woken = false;
  private stopped = false;
  private interrupt?: () => void;
  private finished?: Promise<void>;

  constructor(
    private readonly activity: string,
    private readonly pollMs: number,
    private readonly work: () => Promise<number | void>,
    private readonly report: ErrorReporter,
    private readonly pace?: Pace,
  ) {}

  start(): void {
    this.finished ??= this.run();
  }

  wake(): void {
    this.woken = true;
    this.interrupt?.();
  }

  async stop(): Promise<void> {
    this.stopped = true;
    this.wake();
    await this.finished;
  }

  private async run(): Promise<void> {
    while (!this.stopped) {
      this.woken = false;
      const began = performance.now();
      let delay = this.pollMs;
      try {
        delay = Math.min(delay, (await this.work()) ?? delay);
      } catch (error) {
        this.report(error, this.activity);
      }
      if (this.pace && delay > 0 && !this.stopped) await sleep(this.pace.restAfter(performance.now() - began));
      if (!this.woken) await this.pause(delay);
      // SQLite answers without I/O, so a busy loop would otherwise starve the sockets.
      await nextTurn();
    }
  }

  private async pause(milliseconds: number): Promise<void> {
    let timer: NodeJS.Timeout | undefined;
    await new Promise<void>((resolve) => {
      this.interrupt = resolve;
      timer = setTimeout(resolve, milliseconds);
    });
    clearTimeout(timer);
  }
}
