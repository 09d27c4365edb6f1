import { MikroORM } from '@mikro-orm/core';
import type { AbstractSqlDriver, Knex } from '@mikro-orm/knex';
import { PostgreSqlDriver } from '@mikro-orm/postgresql';
import type { DatabaseLocation, Driver, Session } from './driver';
import type { MigrationDefinition } from './migration';
import { ormOptions } from './orm-options';

interface Connection {
  query(sql: string, parameters?: readonly unknown[]): Promise<{ rows: unknown[]; rowCount: number | null }>;
}

// Unique violation, serialization failure, deadlock.
const CONFLICT_CODES = new Set(['23505', '40001', '40P01']);

export async function openPostgresql(
  { url, schema, poolSize = 10 }: Extract<DatabaseLocation, { dialect: 'postgresql' }>,
  migrations: readonly MigrationDefinition[],
): Promise<Driver> {
  const orm = await MikroORM.init<AbstractSqlDriver>({
    ...ormOptions('postgresql', migrations),
    driver: PostgreSqlDriver,
    clientUrl: url,
    schema,
    ensureDatabase: false,
    driverOptions: { searchPath: [schema] },
    pool: { min: 0, max: poolSize },
  });
  const client = orm.em.getConnection().getKnex().client as Knex.Client;
  const acquire = async (): Promise<Session> => {
    const connection = (await client.acquireConnection()) as Connection;
    return sessionOf(connection, schema, () => void client.releaseConnection(connection));
  };
  const exclusively = async (work: () => Promise<void>): Promise<void> => {
    const guard = await acquire();
    try {
      await guard.begin();
      await guard.lock(['schema']);
      await work();
    } finally {
      await guard.rollback().finally(() => guard.release());
    }
  };
  await exclusively(async () => {
    await orm.em.execute(`create schema if not exists "${schema}"`);
    await orm.getMigrator().up();
  });

  return {
    dialect: 'postgresql',
    close: () => orm.close(),
    acquire,
    exclusively,
    isConflict: (error) => CONFLICT_CODES.has((error as { code?: string }).code ?? ''),
  };
}

function sessionOf(connection: Connection, schema: string, release: () => void): Session {
  const exec = async (sql: string, parameters?: unknown[]): Promise<void> => {
    await connection.query(sql, parameters);
  };
  return {
    query: async <Row>(sql: string, parameters: readonly unknown[]) =>
      (await connection.query(numberParameters(sql), parameters)).rows as Row[],
    execute: async (sql, parameters) => (await connection.query(numberParameters(sql), parameters)).rowCount ?? 0,
    begin: () => exec('begin'),
    commit: () => exec('commit'),
    rollback: () => exec('rollback'),
    lock: (names) =>
      exec('select pg_advisory_xact_lock(hashtextextended(name, 0)) from unnest($1::text[]) as name', [
        names.map((name) => `${schema}/${name}`).sort(),
      ]),
    lockTable: (name) => exec(`lock table "${name}" in exclusive mode`),
    release,
  };
}

function numberParameters(sql: string): string {
  let count = 0;
  return sql.replaceAll('?', () => `$${++count}`);
}
