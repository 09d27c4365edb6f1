import { type ErrorReporter, TransientError } from '@pawl/event-store';
import { LRUCache } from 'lru-cache';
import type { Logger } from './logger';

const REPEAT_MS = 10_000;

/** Logs a fault with its stack. An outage fails every loop again and again, so it gets one short line now and then. */
export function createErrorReporter(logger: Logger): ErrorReporter {
  const recent = new LRUCache<string, true>({ max: 100, ttl: REPEAT_MS });
  return (error, activity) => {
    if (!(error instanceof TransientError)) return logger.error({ err: error }, `${activity} failed`);
    if (recent.has(error.message)) return;
    recent.set(error.message, true);
    logger.warn({ reason: error.message }, `${activity} has to wait`);
  };
}
