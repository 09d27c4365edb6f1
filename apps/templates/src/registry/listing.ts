import { directionOf, pageOf } from '@pawl/contracts';
import type { Query, Table, Where } from '@pawl/database';

export interface ListQuery {
  page?: number;
  count?: number;
  sort: 'ascending' | 'descending';
  sortBy?: string;
  getCount?: boolean;
}

const SORT_COLUMNS: Record<string, string> = { name: 'bareName', version: 'rank' };

export function pageOfRows<Row extends { id: number }>(
  table: Table<Row>,
  where: NoInfer<Where<Row>>,
  query: ListQuery,
): Promise<Row[]> {
  const { sortBy = 'id' } = query;
  // The id breaks ties, so that pages never overlap.
  const orderBy = { [SORT_COLUMNS[sortBy] ?? sortBy]: directionOf(query), id: directionOf(query) };
  return table.find({ where, orderBy: orderBy as Query<Row>['orderBy'], ...pageOf(query) });
}

/** A list as Screwdriver's routes give it: with `getCount`, beside the number of rows on all pages. */
export async function listRows<Row extends { id: number }, Resource>(
  table: Table<Row>,
  where: NoInfer<Where<Row>>,
  query: ListQuery,
  present: (row: Row) => Resource | Promise<Resource>,
): Promise<Resource[] | { count: number; rows: Resource[] }> {
  const rows: Resource[] = [];
  for (const row of await pageOfRows(table, where, query)) rows.push(await present(row));
  return query.getCount ? { count: await table.count(where), rows } : rows;
}

export function matching({ namespace, search }: { namespace?: string; search?: string }): Where<{
  namespace: string;
  name: string;
  bareName: string;
  description: string;
}> {
  if (!search) return { namespace };
  const text = { resembles: search };
  return { namespace, $or: [namespace === undefined ? { name: text } : { bareName: text }, { description: text }] };
}
