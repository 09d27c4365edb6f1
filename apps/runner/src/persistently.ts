import { isTemporaryFailure } from '@pawl/api-client';
import { setTimeout as sleep } from 'node:timers/promises';

const MAX_DELAY_MS = 2000;

/** Repeats a request while the server is away, until `giveUp` aborts. Every report of a runner is safe to repeat. */
export async function persistently<T>(giveUp: AbortSignal, request: () => Promise<T>): Promise<T> {
  for (let delay = 50; ; delay = Math.min(delay * 2, MAX_DELAY_MS)) {
    try {
      return await request();
    } catch (error) {
      if (!isTemporaryFailure(error) || giveUp.aborted) throw error;
      await sleep(delay);
    }
  }
}
