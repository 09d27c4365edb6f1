import type { Session } from './driver';
import type { SqliteConnection } from './sqlite-connection';

/** Gives what `work` returns or throws as a promise. */
export const promised = <T>(work: () => T): Promise<T> => new Promise((resolve) => resolve(work()));

const noTransactions = (): Promise<void> => Promise.reject(new Error('This session only reads.'));
// A write transaction has the whole file, so it already holds every lock.
const alreadyHeld = (): Promise<void> => Promise.resolve();

/** A session without transactions. Each statement passes through `run`. */
export function sessionOf(
  connection: SqliteConnection,
  run: <T>(statement: () => T) => T = (statement) => statement(),
): Session {
  return {
    query: <Row>(sql: string, parameters: readonly unknown[]) =>
      promised(() => run(() => connection.query<Row>(sql, parameters))),
    execute: (sql, parameters) => promised(() => run(() => connection.execute(sql, parameters))),
    begin: noTransactions,
    commit: noTransactions,
    rollback: noTransactions,
    lock: alreadyHeld,
    lockOutWriters: alreadyHeld,
    release: () => undefined,
  };
}
