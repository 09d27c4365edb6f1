import type { Dialect } from './driver';
import { type Column, type ColumnType, encode, sqlName, type TableDefinition } from './table-definition';

export interface Condition<Value> {
  in?: readonly Value[];
  not?: Value | null;
  gt?: Value;
  gte?: Value;
  lt?: Value;
  lte?: Value;
  /** Literal text, in any case. */
  contains?: string;
  /** Like `contains`, but `_` stands for any one character. */
  resembles?: string;
  startsWith?: string;
}

/** All of it must hold. `undefined` leaves a field unconstrained, and `null` asks for its absence. */
export type Where<Row> = {
  [Field in Column<Row>]?: NonNullable<Row[Field]> | null | Condition<NonNullable<Row[Field]>>;
} & {
  $or?: readonly Where<Row>[];
};

export interface Query<Row> {
  where?: Where<Row>;
  orderBy?: Partial<Record<Column<Row>, 'asc' | 'desc'>>;
  limit?: number;
  offset?: number;
}

const COMPARISONS = { gt: '>', gte: '>=', lt: '<', lte: '<=' } as const;

/** Turns a query into SQL text, and collects its parameters. The text depends on the query's shape alone. */
export class Clauses<Row> {
  constructor(
    private readonly dialect: Dialect,
    private readonly table: TableDefinition<Row>,
    readonly parameters: unknown[] = [],
  ) {}

  of({ where = {}, orderBy = {}, limit, offset }: Query<Row>): string {
    let sql = `where ${this.all(where)}`;
    const order = Object.entries(orderBy).map(
      ([field, way]) => `${this.column(field)} ${way === 'desc' ? 'desc' : 'asc'}`,
    );
    if (order.length > 0) sql += ` order by ${order.join(', ')}`;
    if (limit === 1 && !offset) sql += ' limit 1';
    else if (limit !== undefined) sql += ` limit ${this.bind(limit)} offset ${this.bind(offset ?? 0)}`;
    return sql;
  }

  private all({ $or, ...fields }: Where<Row>): string {
    const terms = Object.entries(fields).flatMap(([field, wanted]) => this.terms(field, wanted));
    if ($or) terms.push(`(${$or.map((option) => `(${this.all(option)})`).join(' or ') || 'false'})`);
    return terms.join(' and ') || 'true';
  }

  private terms(field: string, wanted: unknown): string[] {
    if (wanted === undefined) return [];
    const column = this.column(field);
    const type = this.table.columns[field as Column<Row>];
    if (wanted === null) return [`${column} is null`];
    if (typeof wanted !== 'object') return [`${column} = ${this.bind(encode(type, wanted))}`];
    return Object.entries(wanted)
      .filter(([, operand]) => operand !== undefined)
      .map(([operator, operand]) => this.term(column, type, operator as keyof Condition<unknown>, operand));
  }

  private term(column: string, type: ColumnType, operator: keyof Condition<unknown>, operand: unknown): string {
    const sqlite = this.dialect === 'sqlite';
    if (operator === 'in') {
      const values = (operand as unknown[]).map((value) => encode(type, value));
      return sqlite
        ? `${column} in (select value from json_each(${this.bind(JSON.stringify(values))}))`
        : `${column} = any(${this.bind(values)})`;
    }
    const value = encode(type, operand);
    switch (operator) {
      case 'not':
        return value === null ? `${column} is not null` : `${column} is distinct from ${this.bind(value)}`;
      case 'contains':
        return `${sqlite ? 'instr' : 'strpos'}(lower(${column}), lower(${this.bind(value)})) > 0`;
      case 'resembles':
        return `lower(${column}) like lower(${this.bind(`%${(value as string).replace(/[!%]/g, '!$&')}%`)}) escape '!'`;
      case 'startsWith':
        return `${column} >= ${this.bind(value)} and ${column} < ${this.bind(`${value as string}\u{10FFFF}`)}`;
      default:
        return `${column} ${COMPARISONS[operator]} ${this.bind(value)}`;
    }
  }

  private column(field: string): string {
    if (!Object.hasOwn(this.table.columns, field)) throw new Error(`Table ${this.table.name} has no column ${field}.`);
    return sqlName(field);
  }

  private bind(value: unknown): string {
    this.parameters.push(value);
    return '?';
  }
}
