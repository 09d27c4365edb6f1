import { type Client, escapeLiteral, type QueryResult } from 'pg';
import type { Session } from './driver';
import { explain, isHarmless } from './postgresql-errors';

const MAX_PREPARED_STATEMENTS = 500;

/** Knex's pool drops a connection that carries this mark. */
export type PooledConnection = Client & { __knex__disposed?: unknown };

interface Statement {
  text: string;
  name?: string;
}

const prepared = new Map<string, Statement>();

/** Advisory locks belong to the whole database, so their names carry the schema. */
export const lockKey = (schema: string, name: string): string =>
  `hashtextextended(${escapeLiteral(`${schema}/${name}`)}, 0)`;

export function sessionOf(connection: PooledConnection, schema: string, release: () => void): Session {
  const run = async (statement: Statement, values?: readonly unknown[]): Promise<QueryResult> => {
    try {
      return await connection.query({ ...statement, values: values as unknown[] | undefined });
    } catch (error) {
      if (!isHarmless(error)) connection.__knex__disposed = error;
      throw explain(error);
    }
  };
  const exec = async (text: string): Promise<void> => void (await run({ text }));
  const writers = lockKey(schema, 'writers');

  return {
    query: async <Row>(sql: string, parameters: readonly unknown[]) =>
      (await run(statementOf(sql, parameters), parameters)).rows as Row[],
    execute: async (sql, parameters) => (await run(statementOf(sql, parameters), parameters)).rowCount ?? 0,
    begin: () => exec(`begin isolation level read committed; select pg_advisory_xact_lock_shared(${writers})`),
    async commit() {
      // After a failed statement whose error was caught, PostgreSQL answers a commit with a quiet rollback.
      const { command } = await run({ text: 'commit' });
      if (command !== 'COMMIT') throw new Error('A statement of the transaction failed, so nothing was committed.');
    },
    rollback: () => exec('rollback'),
    async lock(names) {
      const text = 'select pg_advisory_xact_lock(hashtextextended(name, 0)) from unnest($1::text[]) as name';
      await run({ name: 'lock', text }, [names.map((name) => `${schema}/${name}`).sort()]);
    },
    lockOutWriters: () => exec(`select pg_advisory_xact_lock(${writers})`),
    release,
  };
}

function statementOf(sql: string, parameters: readonly unknown[]): Statement {
  if (parameters.length === 0) return { text: sql };
  const known = prepared.get(sql);
  if (known) return known;
  let count = 0;
  const text = sql.replace(/'[^']*'|\?/g, (match) => (match === '?' ? `$${++count}` : match));
  if (prepared.size >= MAX_PREPARED_STATEMENTS) return { text };
  const statement = { text, name: `s${prepared.size}` };
  prepared.set(sql, statement);
  return statement;
}
