import { hash } from 'node:crypto';
import type { Client, QueryResult } from 'pg';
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

/** Advisory locks belong to the whole database, so their names carry the schema. A key is safe in a statement's text. */
export const lockKey = (schema: string, name: string): bigint =>
  hash('sha256', `${schema}/${name}`, 'buffer').readBigUInt64BE() >> 1n;

export function sessionOf(connection: PooledConnection, schema: string, release: () => void): Session {
  const run = async (statement: Statement, values?: readonly unknown[]): Promise<QueryResult> => {
    try {
      return await connection.query({ ...statement, values: values as unknown[] | undefined });
    } catch (error) {
      if (!isHarmless(error)) connection.__knex__disposed = error;
      throw explain(error);
    }
  };
  const writers = lockKey(schema, 'writers');
  const held = new Map<string, Promise<unknown>>();
  /** Most transactions open with a lock, so `begin` waits to share a round trip with the first statement. */
  let opening = '';
  let opened: Promise<unknown> | undefined;
  const exec = (text: string): Promise<unknown> => {
    if (!opening) return opened ? opened.then(() => run({ text })) : run({ text });
    opened = run({ text: opening + text });
    opening = '';
    return opened;
  };
  const runPrepared = async (sql: string, parameters: readonly unknown[]): Promise<QueryResult> => {
    await (opening ? exec('') : opened);
    return run(statementOf(sql, parameters), parameters);
  };

  return {
    query: async <Row>(sql: string, parameters: readonly unknown[]) =>
      (await runPrepared(sql, parameters)).rows as Row[],
    execute: async (sql, parameters) => (await runPrepared(sql, parameters)).rowCount ?? 0,
    begin() {
      opening = `begin isolation level read committed; select pg_advisory_xact_lock_shared(${writers});`;
      return Promise.resolve();
    },
    async commit() {
      if (opening) return;
      // After a failed statement whose error was caught, PostgreSQL answers a commit with a quiet rollback.
      const { command } = await run({ text: 'commit' });
      if (command !== 'COMMIT') throw new Error('A statement of the transaction failed, so nothing was committed.');
    },
    async rollback() {
      if (!opening) await run({ text: 'rollback' });
    },
    async lock(names) {
      const wanted = names.filter((name) => !held.has(name)).sort();
      if (wanted.length > 0) {
        const locking = exec(wanted.map((name) => `select pg_advisory_xact_lock(${lockKey(schema, name)})`).join(';'));
        for (const name of wanted) held.set(name, locking);
      }
      for (const name of names) await held.get(name);
    },
    lockOutWriters: async () => void (await exec(`select pg_advisory_xact_lock(${writers})`)),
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
