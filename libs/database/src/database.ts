import { setTimeout as sleep } from 'node:timers/promises';
import { ambient, withAmbient } from './ambient';
import type { DatabaseLocation, Dialect, Driver, Replicas, Session } from './driver';
import { ConflictError } from './errors';
import type { MigrationDefinition } from './migration';
import { Table, type Tables } from './table';
import type { TableDefinition } from './table-definition';

const MAX_ATTEMPTS = 6;

interface Transaction {
  readonly session: Session;
  readonly afterCommit: (() => void)[];
  state: 'open' | 'committed' | 'failed';
}

/**
 * A service's own database. Transactions are ambient: every query made while `transaction(work)` is running
 * joins it, and so does a nested `transaction`.
 */
export class Database implements Tables {
  private readonly tables = new Map<object, unknown>();
  private redirect?: (definition: object) => Tables | undefined;

  private constructor(private readonly driver: Driver) {}

  static async open(location: DatabaseLocation, migrations: readonly MigrationDefinition[]): Promise<Database> {
    const driver =
      location.dialect === 'sqlite'
        ? await (await import('./sqlite-driver')).openSqlite(location.file, migrations)
        : await (await import('./postgresql-driver')).openPostgresql(location, migrations);
    return new Database(driver);
  }

  get dialect(): Dialect {
    return this.driver.dialect;
  }

  get replicas(): Replicas {
    return this.driver.replicas;
  }

  /** Lets `table` give a table from elsewhere, for as long as `redirect` names a place for it. */
  redirectTables(redirect: (definition: object) => Tables | undefined): void {
    this.redirect = redirect;
  }

  table<Row extends object>(definition: TableDefinition<Row>): Table<Row> {
    const elsewhere = this.redirect?.(definition);
    if (elsewhere) return elsewhere.table(definition);
    if (!this.tables.has(definition)) this.tables.set(definition, new Table(this, definition));
    return this.tables.get(definition) as Table<Row>;
  }

  query<Row>(sql: string, parameters: readonly unknown[] = []): Promise<Row[]> {
    return this.withSession(sql.startsWith('select') ? 'read' : 'write', (session) =>
      session.query<Row>(sql, parameters),
    );
  }

  /** Gives the number of rows changed. */
  execute(sql: string, parameters: readonly unknown[] = []): Promise<number> {
    return this.withSession('write', (session) => session.execute(sql, parameters));
  }

  /** `work` runs again after a conflict, so whatever it does outside the database belongs in `afterCommit`. */
  async transaction<T>(work: () => Promise<T>): Promise<T> {
    if (this.current) return work();
    for (let attempt = 1; ; attempt += 1) {
      try {
        return await this.transactOnce(work);
      } catch (error) {
        if (attempt === MAX_ATTEMPTS || !this.isConflict(error)) throw error;
        await sleep(Math.random() * 2 ** attempt);
      }
    }
  }

  /** Calls back when the current transaction has committed, or at once outside one. */
  afterCommit(callback: () => void): void {
    if (this.current) this.current.afterCommit.push(callback);
    else callback();
  }

  /** Keeps every other transaction that asks for one of these names waiting, on all replicas. */
  lock(...names: string[]): Promise<void> {
    return this.transactionSession().lock(names);
  }

  /** Makes this transaction the only one, on all replicas. Call it before anything else, inside `exclusively`. */
  lockOutWriters(): Promise<void> {
    return this.transactionSession().lockOutWriters();
  }

  /** Runs `work` while no other replica changes the schema. */
  exclusively(work: () => Promise<void>): Promise<void> {
    return this.driver.exclusively(work);
  }

  close(): Promise<void> {
    return this.driver.close();
  }

  private get current(): Transaction | undefined {
    const transaction = ambient<Transaction>(this);
    return transaction?.state === 'open' ? transaction : undefined;
  }

  private isConflict(error: unknown): boolean {
    return error instanceof ConflictError || this.driver.isConflict(error);
  }

  private transactionSession(): Session {
    if (!this.current) throw new Error('A lock needs a transaction.');
    return this.current.session;
  }

  private acquire(intent: 'read' | 'write'): Promise<Session> {
    // When one branch of a Promise.all fails, the others run on, and must not commit their part by themselves.
    if (intent === 'write' && ambient<Transaction>(this)?.state === 'failed')
      throw new Error('The transaction of this write has been rolled back.');
    return this.driver.acquire(intent);
  }

  private withSession<T>(intent: 'read' | 'write', work: (session: Session) => Promise<T>): Promise<T> {
    const { current } = this;
    return current ? work(current.session) : this.withOwnSession(intent, work);
  }

  private async withOwnSession<T>(intent: 'read' | 'write', work: (session: Session) => Promise<T>): Promise<T> {
    const session = await this.acquire(intent);
    try {
      return await work(session);
    } finally {
      session.release();
    }
  }

  private async transactOnce<T>(work: () => Promise<T>): Promise<T> {
    const session = await this.acquire('write');
    const transaction: Transaction = { session, afterCommit: [], state: 'open' };
    let result: T;
    try {
      await session.begin();
      result = await withAmbient(this, transaction, work);
      transaction.state = 'committed';
      await session.commit();
    } catch (error) {
      transaction.state = 'failed';
      // A full disk or a lost connection has rolled back already; the first error is the one to report.
      await session.rollback().catch(() => undefined);
      throw error;
    } finally {
      session.release();
    }
    for (const callback of transaction.afterCommit) callback();
    return result;
  }
}
