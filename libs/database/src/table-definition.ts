/** `serial` is an integer key that the database assigns. */
export type ColumnType = 'text' | 'integer' | 'serial' | 'boolean' | 'json';

export type Column<Row> = keyof Row & string;

export interface TableDefinition<Row> {
  readonly name: string;
  readonly key: readonly Column<Row>[];
  /** Fields are camelCase here and snake_case in SQL. An absent field is stored as null, and read back as absent. */
  readonly columns: Readonly<Record<Column<Row>, ColumnType>>;
  readonly indexes?: readonly (readonly Column<Row>[])[];
  readonly unique?: readonly (readonly Column<Row>[])[];
  /** Carries the type only. */
  readonly row?: Row;
}

export type AnyTable = Omit<TableDefinition<Record<string, unknown>>, 'row'>;

export function defineTable<Row>(definition: TableDefinition<Row>): TableDefinition<Row> {
  return definition;
}

const sqlNames = new Map<string, string>();

export function sqlName(field: string): string {
  let name = sqlNames.get(field);
  if (!name) sqlNames.set(field, (name = `"${field.replace(/[A-Z]/g, (letter) => `_${letter.toLowerCase()}`)}"`));
  return name;
}

export function encode(type: ColumnType, value: unknown): unknown {
  if (value === undefined || value === null) return null;
  if (type === 'json') return JSON.stringify(value);
  if (type === 'boolean') return value ? 1 : 0;
  // PostgreSQL's text cannot hold a NUL.
  return typeof value === 'string' && value.includes('\0') ? value.replaceAll('\0', '\uFFFD') : value;
}

export function decode(type: ColumnType, value: unknown): unknown {
  if (type === 'text') return value;
  if (type === 'json') return JSON.parse(value as string);
  return type === 'boolean' ? Number(value) === 1 : Number(value);
}
