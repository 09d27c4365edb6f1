import { MikroORM } from '@mikro-orm/core';
import type { AbstractSqlDriver, Knex } from '@mikro-orm/knex';
import { LibSqlDriver } from '@mikro-orm/libsql';
import type Libsql from 'libsql';
import type { Driver } from './driver';
import type { MigrationDefinition } from './migration';
import { ormOptions } from './orm-options';
import { SqliteConnection } from './sqlite-connection';
import { sessionOf } from './sqlite-session';
import { SqliteWriter } from './sqlite-writer';
import { Turns } from './turns';

const PRAGMAS = 'pragma busy_timeout = 10000; pragma journal_mode = wal; pragma synchronous = full';

export async function openSqlite(file: string, migrations: readonly MigrationDefinition[]): Promise<Driver> {
  const afterCreate = (connection: Libsql.Database, done: (error?: unknown) => void): void => {
    try {
      connection.exec(PRAGMAS);
      done();
    } catch (error) {
      done(error);
    }
  };
  const orm = await MikroORM.init<AbstractSqlDriver>({
    ...ormOptions('sqlite', migrations),
    driver: LibSqlDriver,
    dbName: file,
    pool: { min: 1, max: 2, afterCreate },
  });
  await orm.getMigrator().up();

  // Both connections stay out of the pool, which would replace them every 10 s and lose their prepared statements.
  const client = orm.em.getConnection().getKnex().client as Knex.Client;
  const reading = (await client.acquireConnection()) as Libsql.Database;
  const writing = (await client.acquireConnection()) as Libsql.Database;
  const schemaTurn = new Turns();
  const reader = sessionOf(new SqliteConnection(reading));
  const writer = new SqliteWriter(new SqliteConnection(writing));

  return {
    dialect: 'sqlite',
    replicas: { tell: () => undefined, onMessage: () => undefined, leads: () => Promise.resolve(true) },
    acquire: (intent) => (intent === 'read' ? Promise.resolve(reader) : writer.acquire()),
    async exclusively(work) {
      await schemaTurn.take();
      await work().finally(() => schemaTurn.release());
    },
    async close() {
      await writer.alone(async () => {
        for (const connection of [reading, writing]) await client.releaseConnection(connection);
        await orm.close();
      });
    },
    isConflict: (error) => /^SQLITE_CONSTRAINT_(UNIQUE|PRIMARYKEY)/.test((error as { code?: string }).code ?? ''),
  };
}
