import type Libsql from 'libsql';
import { createTableStatements } from './schema';
import { Table, type Tables } from './table';
import type { AnyTable, TableDefinition } from './table-definition';

/** Throwaway tables in a private SQLite file, which the system removes. The first query runs `fill` and waits for it. */
export class ScratchDatabase implements Tables {
  private filled?: Promise<Statements>;

  constructor(
    private readonly definitions: readonly AnyTable[],
    private readonly fill: (tables: Tables) => Promise<void>,
  ) {}

  table<Row extends object>(definition: TableDefinition<Row>): Table<Row> {
    return tableOver(() => (this.filled ??= this.open()), definition);
  }

  private async open(): Promise<Statements> {
    const connection = new (await import('libsql')).default('');
    const prepared = new Map<string, Libsql.Statement<unknown[]>>();
    const statements: Statements = (sql) =>
      prepared.get(sql) ?? (prepared.set(sql, connection.prepare(sql)).get(sql) as Libsql.Statement<unknown[]>);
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

type Statements = (sql: string) => Libsql.Statement<unknown[]>;

function tableOver<Row extends object>(open: () => Promise<Statements>, definition: TableDefinition<Row>): Table<Row> {
  return new Table(
    {
      dialect: 'sqlite',
      query: async <Result>(sql: string, parameters: readonly unknown[]) =>
        (await open())(sql).all(parameters) as Result[],
      execute: async (sql, parameters) => (await open())(sql).run(parameters).changes,
    },
    definition,
  );
}
