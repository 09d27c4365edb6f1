import { currentCause } from '@pawl/event-store';
import pino from 'pino';

export abstract class Logger {
  abstract debug(fields: object, message: string): void;
  abstract info(fields: object, message: string): void;
  abstract warn(fields: object, message: string): void;
  abstract error(fields: object, message: string): void;
  abstract child(fields: object): Logger;
}

/** Writes JSON lines to standard error, each with the correlation id of the work in hand. */
export function createLogger(level: string): Logger {
  return pino(
    {
      level,
      base: undefined,
      timestamp: pino.stdTimeFunctions.isoTime,
      formatters: { level: (label) => ({ level: label }) },
      mixin: () => ({ correlationId: currentCause()?.correlationId }),
    },
    process.stderr,
  );
}
