import type { BuildReporter } from '../reporter';

/** Reports each job as one step, which starts once and ends once however often the job is tried. */
export class Steps {
  private readonly started = new Set<string>();
  private readonly codes = new Map<string, number>();
  private holders = 0;

  constructor(private readonly reporter: BuildReporter) {}

  async log(step: string, ...lines: string[]): Promise<void> {
    await this.logAll(
      step,
      lines.flatMap((line) => line.split('\n')),
    );
  }

  async logAll(step: string, lines: string[]): Promise<void> {
    if (!this.started.has(step)) {
      this.started.add(step);
      await this.reporter.stepStarted(step);
    }
    if (lines.length > 0) await this.reporter.log(step, lines);
  }

  async end(step: string, code: number): Promise<void> {
    await this.logAll(step, []);
    this.codes.set(step, code);
    if (this.holders === 0) await this.flush();
  }

  /** Keeps steps open while a stage or pipeline may yet be tried again. */
  async holding<T>(work: () => Promise<T>): Promise<T> {
    this.holders += 1;
    try {
      return await work();
    } finally {
      if (--this.holders === 0) await this.flush();
    }
  }

  private async flush(): Promise<void> {
    const ended = [...this.codes];
    this.codes.clear();
    for (const [step, code] of ended) await this.reporter.stepEnded(step, code);
  }
}
