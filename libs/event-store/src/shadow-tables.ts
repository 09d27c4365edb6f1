import {
  type AnyTable,
  createTableStatements,
  type Database,
  Table,
  type TableDefinition,
  type Tables,
} from '@pawl/database';
import { randomBytes } from 'node:crypto';
import { isDeepStrictEqual } from 'node:util';

/** Empty copies of some tables, which a rebuild fills while the originals keep answering. */
export class ShadowTables implements Tables {
  private readonly shadows: Map<AnyTable, AnyTable>;
  private readonly gateways = new Map<object, unknown>();

  constructor(
    private readonly database: Database,
    originals: readonly AnyTable[],
  ) {
    // Indexes keep their names through a rename, so each generation needs names of its own.
    const generation = randomBytes(4).toString('hex');
    this.shadows = new Map(originals.map((table) => [table, { ...table, name: `shadow_${generation}_${table.name}` }]));
    for (const [original, shadow] of this.shadows)
      this.gateways.set(original, new Table<Record<string, unknown>>(database, shadow));
  }

  /** Removes what an interrupted rebuild left behind. */
  static async dropAbandoned(database: Database): Promise<void> {
    const tables = await database.query<{ name: string }>(
      database.dialect === 'sqlite'
        ? "select name from sqlite_master where type = 'table'"
        : 'select tablename as name from pg_tables where schemaname = current_schema()',
    );
    for (const { name } of tables) {
      if (name.startsWith('shadow_')) await database.execute(`drop table "${name}"`);
    }
  }

  table<Row extends object>(definition: TableDefinition<Row>): Table<Row> {
    const gateway = this.gateways.get(definition);
    if (!gateway) throw new Error(`A projection uses the table ${definition.name}, which its view does not list.`);
    return gateway as Table<Row>;
  }

  async create(): Promise<void> {
    for (const shadow of this.shadows.values()) {
      for (const statement of createTableStatements(this.database.dialect, shadow))
        await this.database.execute(statement);
    }
  }

  async replaceOriginals(): Promise<void> {
    for (const [original, shadow] of this.shadows) {
      await this.database.execute(`drop table if exists "${original.name}"`);
      await this.database.execute(`alter table "${shadow.name}" rename to "${original.name}"`);
    }
  }

  /** The names of the originals whose rows differ from their copy's. */
  async differing(): Promise<string[]> {
    const names: string[] = [];
    for (const original of this.shadows.keys()) {
      if (!(await this.equalsCopy(original))) names.push(original.name);
    }
    return names;
  }

  private async equalsCopy(original: AnyTable): Promise<boolean> {
    const copies = this.table<Record<string, unknown>>(original).pages();
    for await (const live of this.database.table<Record<string, unknown>>(original).pages()) {
      if (!isDeepStrictEqual(live, (await copies.next()).value)) return false;
    }
    return (await copies.next()).done === true;
  }
}
