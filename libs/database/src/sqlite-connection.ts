import type Libsql from 'libsql';
import { LRUCache } from 'lru-cache';
import { StorageFullError, TransientError } from './errors';

const CACHED_STATEMENTS = 500;

interface Prepared {
  readonly statement: Libsql.Statement<unknown[]>;
  readonly columns: readonly string[];
}

/** Runs statements, and keeps them prepared. */
export class SqliteConnection {
  private readonly prepared = new LRUCache<string, Prepared>({ max: CACHED_STATEMENTS });

  constructor(private readonly connection: Libsql.Database) {}

  get inTransaction(): boolean {
    return this.connection.inTransaction;
  }

  /** libsql gives arrays in less than half the time of objects, and a single row faster again. */
  query<Row>(sql: string, parameters: readonly unknown[]): Row[] {
    return this.use(sql, ({ statement, columns }) => {
      if (!sql.endsWith(' limit 1')) return statement.all(parameters).map((values) => rowOf<Row>(columns, values));
      const values = statement.get(parameters);
      return values === undefined ? [] : [rowOf<Row>(columns, values)];
    });
  }

  /** Gives the number of rows changed. */
  execute(sql: string, parameters: readonly unknown[] = []): number {
    return this.use(sql, ({ statement }) => statement.run(parameters).changes);
  }

  private use<T>(sql: string, work: (prepared: Prepared) => T): T {
    try {
      return work(this.prepared.get(sql) ?? this.prepare(sql));
    } catch (error) {
      // A statement that failed may not have been reset.
      this.prepared.delete(sql);
      throw explain(error as Error);
    }
  }

  private prepare(sql: string): Prepared {
    const statement = this.connection.prepare(sql);
    const columns = statement.columns().map(({ name }) => name);
    const prepared = { statement: columns.length > 0 ? statement.raw() : statement, columns };
    this.prepared.set(sql, prepared);
    return prepared;
  }
}

function rowOf<Row>(columns: readonly string[], values: unknown): Row {
  const row: Record<string, unknown> = {};
  columns.forEach((name, index) => (row[name] = (values as unknown[])[index]));
  return row as Row;
}

function explain(error: Error & { code?: string }): Error {
  const { code = '', message } = error;
  if (code === 'SQLITE_FULL' || code === 'SQLITE_IOERR_SHMSIZE') return new StorageFullError(error);
  return /^SQLITE_(IOERR|BUSY|NOMEM)/.test(code)
    ? new TransientError(`The database is not available (${message}).`, { cause: error })
    : error;
}
