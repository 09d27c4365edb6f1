import type { Session } from './driver';
import type { SqliteConnection } from './sqlite-connection';
import { promised, sessionOf } from './sqlite-session';
import { Turns } from './turns';

interface Waiter {
  resolve(): void;
  reject(error: unknown): void;
}

/**
 * The one connection that writes. The transactions of one turn of the event loop run one after another inside a single
 * transaction of SQLite's, so that they share its sync. None is acknowledged, or seen by a reader, before that sync.
 */
export class SqliteWriter {
  private readonly turn = new Turns();
  /** The transactions that have done their work, and wait for the commit. */
  private readonly group: Waiter[] = [];
  /** The error that has ended the transaction in hand, whose later statements must not commit by themselves. */
  private lostTo?: Error;

  constructor(private readonly connection: SqliteConnection) {}

  async acquire(): Promise<Session> {
    await this.turn.take();
    let begun = false;
    let hasTurn = true;
    const release = (): void => {
      if (hasTurn) this.turn.release();
      hasTurn = false;
    };
    return {
      ...sessionOf(this.connection, (statement) => (begun ? this.runAsMember(statement) : this.runAlone(statement))),
      begin: () =>
        promised(() => {
          this.lostTo = undefined;
          this.runAsMember(() =>
            this.connection.execute(this.group.length > 0 ? 'savepoint member' : 'begin immediate'),
          );
          begun = true;
        }),
      commit: () =>
        new Promise((resolve, reject) => {
          this.runAsMember(() => this.join({ resolve, reject }));
          release();
        }),
      rollback: () => promised(() => (begun && hasTurn ? this.undoMember() : undefined)),
      release,
    };
  }

  /** Waits for its turn, commits what has gathered, and keeps the turn until `work` is done. */
  async alone(work?: () => Promise<void>): Promise<void> {
    await this.turn.take();
    try {
      this.commitGroup();
      await work?.();
    } finally {
      this.turn.release();
    }
  }

  private runAlone<T>(statement: () => T): T {
    this.commitGroup();
    return statement();
  }

  /** After some errors, such as a full disk, SQLite has rolled everything back by itself. */
  private runAsMember<T>(statement: () => T): T {
    if (this.lostTo) throw this.lostTo;
    try {
      return statement();
    } catch (error) {
      if (!this.connection.inTransaction) this.failGroup((this.lostTo = error as Error));
      throw error;
    }
  }

  private join(waiter: Waiter): void {
    if (this.group.length === 0) setImmediate(() => void this.alone());
    else this.connection.execute('release member');
    this.group.push(waiter);
  }

  private undoMember(): void {
    if (this.group.length === 0) return this.rollBackAll();
    try {
      this.connection.execute('rollback to member');
      this.connection.execute('release member');
    } catch (error) {
      this.failGroup(error);
    }
  }

  private commitGroup(): void {
    if (this.group.length === 0) return;
    try {
      this.connection.execute('commit');
      for (const waiter of this.group.splice(0)) waiter.resolve();
    } catch (error) {
      this.failGroup(error);
    }
  }

  private failGroup(error: unknown): void {
    for (const waiter of this.group.splice(0)) waiter.reject(error);
    this.rollBackAll();
  }

  private rollBackAll(): void {
    if (this.connection.inTransaction) this.connection.execute('rollback');
  }
}
