import { DatabaseError } from 'pg';
import { StorageFullError, TransientError } from './errors';

const DISK_FULL = '53100';
const UNIQUE_VIOLATION = '23505';
// Serialization failure and deadlock.
const CONTENTION = /^(40001|40P01)$/;
// Classes 08, 53, 57 and 58 (connection, resources, shutdown, system); a primary that has become a standby; a
// transaction that idled for too long; a prepared statement whose table was replaced.
const UNAVAILABLE = /^(08|53|57|58|25006|25P03|0A000)/;

/** PostgreSQL ended the transaction in favour of another. */
class ContentionError extends TransientError {}

/** Whether the connection that gave this error can serve the next statement. */
export function isHarmless(error: unknown): boolean {
  return error instanceof DatabaseError && !UNAVAILABLE.test(error.code ?? '');
}

export function unavailable(cause: unknown): TransientError {
  const { code, message } = cause as { code?: string; message: string };
  if (code === DISK_FULL) return new StorageFullError(cause);
  const reason = cause instanceof DatabaseError ? message : (code ?? message);
  return new TransientError(`The database is not available (${reason}).`, { cause });
}

export function explain(error: unknown): unknown {
  if (!isHarmless(error)) return unavailable(error);
  return CONTENTION.test((error as DatabaseError).code ?? '')
    ? new ContentionError('The database is too busy with the same data.', { cause: error })
    : error;
}

export function isConflict(error: unknown): boolean {
  return error instanceof ContentionError || (error instanceof DatabaseError && error.code === UNIQUE_VIOLATION);
}
