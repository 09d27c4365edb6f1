import { createTableStatements } from './schema';
import { SqliteConnection } from './sqlite-connection';
import { Table, type Tables } from './table';
import type { AnyTable, TableDefinition } from './table-definition';

/** Throwaway tables in a private SQLite file, which the system removes. The first query runs `fill` and waits for it. */
export class ScratchDatabase implements Tables {
  private filled?: Promise<SqliteConnection>;

  constructor(
    private readonly definitions: readonly AnyTable[],
    private readonly fill: (tables: Tables) => Promise<void>,
  ) {}

  table<Row extends object>(definition: TableDefinition<Row>): Table<Row> {
    return tableOver(() => (this.filled ??= this.open()), definition);
  }

  private async open(): Promise<SqliteConnection> {
    const connection = new (await import('libsql')).default('');
    const statements = new SqliteConnection(connection);
    for (const definition of this.definitions) connection.exec(createTableStatements('sqlite', definition).join(';'));
    try {
      connection.exec('begin');
      await this.fill({ table: (definition) => tableOver(() => Promise.resolve(statements), definition) });
      connection.exec('commit');
    } catch (error) {
      this.filled = undefined;
      throw error;
    }
    return statements;
  }
}

function tableOver<Row extends object>(
  open: () => Promise<SqliteConnection>,
  definition: TableDefinition<Row>,
): Table<Row> {
  return new Table(
    {
      dialect: 'sqlite',
      query: async <Result>(sql: string, parameters: readonly unknown[]) =>
        (await open()).query<Result>(sql, parameters),
      execute: async (sql, parameters) => (await open()).execute(sql, parameters),
    },
    definition,
  );
}
