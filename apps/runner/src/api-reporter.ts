import type { ApiClient } from '@pawl/api-client';
import { logApi, type LogLine, stepApi } from '@pawl/contracts';
import type { BuildReporter } from '@pawl/launcher';
import { persistently } from './persistently';

const FLUSH_MS = 250;
const MAX_BATCH_LINES = 5000;
const MAX_BATCH_CHARACTERS = 400_000;

interface StepLog {
  batch: LogLine[];
  batchCharacters: number;
  lineCount: number;
  timer?: NodeJS.Timeout;
}

/** Reports steps, and streams logs in batches. A report that cannot be delivered is dropped; the build goes on. */
export class ApiReporter implements BuildReporter {
  /** By step: the jobs of a .cnb.yml may run side by side. */
  private readonly logs = new Map<string, StepLog>();
  private sending = Promise.resolve();

  constructor(
    private readonly api: ApiClient,
    private readonly buildId: number,
    private readonly giveUp: AbortSignal,
    private readonly onDropped: (error: unknown) => void,
  ) {}

  stepStarted(name: string): Promise<void> {
    const body = { startTime: new Date().toISOString() };
    return this.send(() => this.api.call(stepApi.update, { params: { id: this.buildId, name }, body }));
  }

  async log(step: string, lines: string[]): Promise<void> {
    const t = Date.now();
    const log = this.logOf(step);
    // A batch that the timer sent holds the build back too, or batches would pile up behind a slow server.
    await this.sending;
    for (const m of lines) {
      log.batch.push({ t, m, n: log.lineCount++ });
      log.batchCharacters += m.length;
      if (log.batch.length >= MAX_BATCH_LINES || log.batchCharacters >= MAX_BATCH_CHARACTERS) await this.flush(step);
    }
    log.timer ??= setTimeout(() => void this.flush(step), FLUSH_MS);
  }

  async stepEnded(name: string, code: number): Promise<void> {
    const body = { code, endTime: new Date().toISOString(), lines: this.logOf(name).lineCount };
    await this.flush(name);
    await this.send(() => this.api.call(stepApi.update, { params: { id: this.buildId, name }, body }));
  }

  private logOf(step: string): StepLog {
    const log = this.logs.get(step) ?? { batch: [], batchCharacters: 0, lineCount: 0 };
    this.logs.set(step, log);
    return log;
  }

  private flush(name: string): Promise<void> {
    const log = this.logOf(name);
    const body = log.batch;
    log.batch = [];
    log.batchCharacters = 0;
    clearTimeout(log.timer);
    log.timer = undefined;
    return body.length === 0
      ? this.sending
      : this.send(() => this.api.call(logApi.append, { params: { id: this.buildId, name }, body }));
  }

  private send(request: () => Promise<unknown>): Promise<void> {
    this.sending = this.sending.then(() => persistently(this.giveUp, request)).then(() => undefined, this.onDropped);
    return this.sending;
  }
}
