import type { Database } from '@pawl/database';
import { EventEmitter } from 'node:events';

const POLL_MS = 500;

/** Tells waiting code, on every replica, that a commit may have changed what it waits for. A signal is a hint; the tables decide. */
export class Signals {
  private readonly emitter = new EventEmitter().setMaxListeners(0);

  constructor(private readonly database: Database) {
    database.replicas.onMessage((channel) => this.emitter.emit(channel));
  }

  /** Fires when the current transaction commits. */
  send(channel: string): void {
    this.database.afterCommit(() => {
      this.emitter.emit(channel);
      this.database.replicas.tell(channel);
    });
  }

  /** Gives the function that ends the subscription. */
  subscribe(channel: string, listener: () => void): () => void {
    this.emitter.on(channel, listener);
    return () => this.emitter.off(channel, listener);
  }

  /** Calls `look` now, after each signal and, in case one is lost, every `pollMs`, until it finds something or `signal` aborts. */
  async waitFor<T>(
    channel: string,
    signal: AbortSignal,
    look: () => Promise<T | undefined>,
    pollMs = POLL_MS,
  ): Promise<T | undefined> {
    let wake = (): void => undefined;
    const onSignal = (): void => wake();
    const unsubscribe = this.subscribe(channel, onSignal);
    const poll = setInterval(onSignal, pollMs);
    signal.addEventListener('abort', onSignal);
    try {
      for (;;) {
        const woken = new Promise<void>((resolve) => (wake = resolve));
        const found = await look();
        if (found !== undefined || signal.aborted) return found;
        await woken;
        if (signal.aborted) return undefined;
      }
    } finally {
      unsubscribe();
      clearInterval(poll);
      signal.removeEventListener('abort', onSignal);
    }
  }
}
