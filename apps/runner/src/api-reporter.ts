import type { ApiClient } from '@pawl/api-client';
import { logApi, type LogLine, stepApi } from '@pawl/contracts';
import type { BuildReporter } from '@pawl/launcher';
import { persistently } from './persistently';

const FLUSH_MS = 250;
const MAX_BATCH_LINES = 5000;
const MAX_BATCH_CHARACTERS = 400_000;

/** Reports steps, and streams logs in batches. A report that cannot be delivered is dropped; the build goes on. */
export class ApiReporter implements BuildReporter {
  private batch: LogLine[] = [];
  private batchCharacters = 0;
  private lineCount = 0;
  private timer?: NodeJS.Timeout;
  private sending = Promise.resolve();

  constructor(
    private readonly api: ApiClient,
    private readonly buildId: number,
    private readonly giveUp: AbortSignal,
    private readonly onDropped: (error: unknown) => void,
  ) {}

  stepStarted(name: string): Promise<void> {
    this.lineCount = 0;
    const body = { startTime: new Date().toISOString() };
    return this.send(() => this.api.call(stepApi.update, { params: { id: this.buildId, name }, body }));
  }

  async log(step: string, lines: string[]): Promise<void> {
    const t = Date.now();
    // A batch that the timer sent holds the build back too, or batches would pile up behind a slow server.
    await this.sending;
    for (const m of lines) {
      this.batch.push({ t, m, n: this.lineCount++ });
      this.batchCharacters += m.length;
      if (this.batch.length >= MAX_BATCH_LINES || this.batchCharacters >= MAX_BATCH_CHARACTERS) await this.flush(step);
    }
    this.timer ??= setTimeout(() => void this.flush(step), FLUSH_MS);
  }

  async stepEnded(name: string, code: number): Promise<void> {
    const body = { code, endTime: new Date().toISOString(), lines: this.lineCount };
    await this.flush(name);
    await this.send(() => this.api.call(stepApi.update, { params: { id: this.buildId, name }, body }));
  }

  private flush(name: string): Promise<void> {
    const body = this.batch;
    this.batch = [];
    this.batchCharacters = 0;
    clearTimeout(this.timer);
    this.timer = undefined;
    return body.length === 0
      ? this.sending
      : this.send(() => this.api.call(logApi.append, { params: { id: this.buildId, name }, body }));
  }

  private send(request: () => Promise<unknown>): Promise<void> {
    this.sending = this.sending.then(() => persistently(this.giveUp, request)).then(() => undefined, this.onDropped);
    return this.sending;
  }
}
