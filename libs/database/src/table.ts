import type { Dialect } from './driver';
import { Clauses, type Query, type Where } from './select';
import { type Column, type ColumnType, decode, encode, sqlName, type TableDefinition } from './table-definition';

const ROWS_PER_INSERT = 100;
const ROWS_PER_PAGE = 500;

/** Where a view finds its tables: the live ones, or the ones that a rebuild is filling. */
export interface Tables {
  table<Row extends object>(definition: TableDefinition<Row>): Table<Row>;
}

interface Sql {
  readonly dialect: Dialect;
  query<Row>(sql: string, parameters: readonly unknown[]): Promise<Row[]>;
  execute(sql: string, parameters: readonly unknown[]): Promise<number>;
}

/** Typed access to one table. */
export class Table<Row extends object> {
  private readonly columns: [Column<Row>, ColumnType][];
  private readonly name: string;
  private readonly selection: string;
  private readonly replacing: string;
  private readonly inserts = new Map<string, string>();

  constructor(
    private readonly sql: Sql,
    private readonly definition: TableDefinition<Row>,
  ) {
    this.columns = Object.entries(definition.columns) as [Column<Row>, ColumnType][];
    this.name = `"${definition.name}"`;
    this.selection = this.columns.map(([field]) => `${sqlName(field)} as "${field}"`).join(', ');
    const assignments = this.columns.map(([field]) => `${sqlName(field)} = excluded.${sqlName(field)}`).join(', ');
    this.replacing = `on conflict (${definition.key.map(sqlName).join(', ')}) do update set ${assignments}`;
  }

  async find(query: Query<Row> = {}): Promise<Row[]> {
    const clauses = this.clauses();
    const text = `select ${this.selection} from ${this.name} ${clauses.of(query)}`;
    const rows = await this.sql.query<Record<string, unknown>>(text, clauses.parameters);
    return rows.map((row) => this.decodeRow(row));
  }

  async findOne(where: Where<Row>, orderBy?: Query<Row>['orderBy']): Promise<Row | undefined> {
    return (await this.find({ where, orderBy, limit: 1 }))[0];
  }

  /** Every row in the order of the key, in flat memory. */
  async *pages(): AsyncGenerator<Row[]> {
    const { key } = this.definition;
    const columns = key.map(sqlName).join(', ');
    const afterLast = `where (${columns}) > (${key.map(() => '?').join(', ')})`;
    for (let after: unknown[] = []; ;) {
      const text = `select ${this.selection} from ${this.name} ${after.length > 0 ? afterLast : ''} order by ${columns} limit ${ROWS_PER_PAGE}`;
      const rows = await this.sql.query<Record<string, unknown>>(text, after);
      const last = rows.at(-1);
      if (!last) return;
      yield rows.map((row) => this.decodeRow(row));
      after = key.map((field) => last[field]);
    }
  }

  async count(where: Where<Row> = {}): Promise<number> {
    const clauses = this.clauses();
    const text = `select count(*) as count from ${this.name} ${clauses.of({ where })}`;
    const [row] = await this.sql.query<{ count: unknown }>(text, clauses.parameters);
    return Number(row?.count);
  }

  async insert(...rows: Row[]): Promise<void> {
    await this.write(rows, '');
  }

  /** Inserts the rows whose key is new, and gives their number. */
  insertNew(...rows: Row[]): Promise<number> {
    return this.write(rows, 'on conflict do nothing');
  }

  /** Inserts the rows, or replaces those with the same key. */
  async put(...rows: Row[]): Promise<void> {
    await this.write(rows, this.replacing);
  }

  /** `undefined` leaves a field as it is, and `null` clears it. Gives the number of rows that matched. */
  update(where: Where<Row>, changes: { [Field in keyof Row]?: Row[Field] | null }): Promise<number> {
    const changed = this.columns.filter(([field]) => changes[field] !== undefined);
    if (changed.length === 0) return this.count(where);
    const clauses = this.clauses(changed.map(([field, type]) => encode(type, changes[field])));
    const assignments = changed.map(([field]) => `${sqlName(field)} = ?`).join(', ');
    return this.sql.execute(`update ${this.name} set ${assignments} ${clauses.of({ where })}`, clauses.parameters);
  }

  delete(where: Where<Row>): Promise<number> {
    const clauses = this.clauses();
    return this.sql.execute(`delete from ${this.name} ${clauses.of({ where })}`, clauses.parameters);
  }

  /** After rows were inserted with their own serial keys, makes the database assign higher ones. SQLite always does. */
  async continueSerial(): Promise<void> {
    const [field] = this.columns.find(([, type]) => type === 'serial') ?? [];
    if (field === undefined || this.sql.dialect === 'sqlite') return;
    const column = sqlName(field);
    const text = `select setval(pg_get_serial_sequence(?, ?), max(${column})) from ${this.name}`;
    await this.sql.query(text, [this.name, column.slice(1, -1)]);
  }

  private clauses(parameters?: unknown[]): Clauses<Row> {
    return new Clauses(this.sql.dialect, this.definition, parameters);
  }

  private async write(rows: Row[], onConflict: string): Promise<number> {
    const columns = this.columns.filter(([field, type]) => type !== 'serial' || rows[0]?.[field] !== undefined);
    let written = 0;
    for (let start = 0; start < rows.length; start += ROWS_PER_INSERT) {
      const batch = rows.slice(start, start + ROWS_PER_INSERT);
      const values: unknown[] = [];
      for (const row of batch) for (const [field, type] of columns) values.push(encode(type, row[field]));
      written += await this.sql.execute(this.insertText(columns, batch.length, onConflict), values);
    }
    return written;
  }

  private insertText(columns: [Column<Row>, ColumnType][], rowCount: number, onConflict: string): string {
    const shape = `${columns.length} ${rowCount} ${onConflict}`;
    let text = this.inserts.get(shape);
    if (!text) {
      const names = columns.map(([field]) => sqlName(field)).join(', ');
      const rows = Array<string>(rowCount).fill(`(${columns.map(() => '?').join(', ')})`);
      text = `insert into ${this.name} (${names}) values ${rows.join(', ')} ${onConflict}`;
      this.inserts.set(shape, text);
    }
    return text;
  }

  private decodeRow(stored: Record<string, unknown>): Row {
    const row: Record<string, unknown> = {};
    for (const [field, type] of this.columns) {
      if (stored[field] !== null) row[field] = decode(type, stored[field]);
    }
    return row as Row;
  }
}
