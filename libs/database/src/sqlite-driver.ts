import { MikroORM } from '@mikro-orm/core';
import type { AbstractSqlDriver, Knex } from '@mikro-orm/knex';
import { LibSqlDriver } from '@mikro-orm/libsql';
import type Libsql from 'libsql';
import { LRUCache } from 'lru-cache';
import type { Driver, Session } from './driver';
import { StorageFullError, TransientError } from './errors';
import type { MigrationDefinition } from './migration';
import { ormOptions } from './orm-options';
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
  const writerTurn = new Turns();
  const schemaTurn = new Turns();
  const reader = sessionOf(reading, () => undefined);
  const writer = sessionOf(writing, () => writerTurn.release());

  return {
    dialect: 'sqlite',
    replicas: { tell: () => undefined, onMessage: () => undefined, leads: () => Promise.resolve(true) },
    async acquire(intent) {
      if (intent === 'read') return reader;
      await writerTurn.take();
      return writer;
    },
    async exclusively(work) {
      await schemaTurn.take();
      await work().finally(() => schemaTurn.release());
    },
    async close() {
      await writerTurn.take();
      for (const connection of [reading, writing]) await client.releaseConnection(connection);
      await orm.close().finally(() => writerTurn.release());
    },
    isConflict: (error) => /^SQLITE_CONSTRAINT_(UNIQUE|PRIMARYKEY)/.test((error as { code?: string }).code ?? ''),
  };
}

function sessionOf(connection: Libsql.Database, release: () => void): Session {
  const statements = new LRUCache<string, Libsql.Statement<unknown[]>>({
    max: 500,
    memoMethod: (sql) => connection.prepare(sql),
  });
  const attempt = <T>(work: () => T): Promise<T> => {
    try {
      return Promise.resolve(work());
    } catch (error) {
      return Promise.reject(explain(error as Error));
    }
  };
  const exec = (sql: string): Promise<void> => attempt(() => void connection.exec(sql));
  // A write transaction has the whole file, so it already holds every lock.
  const alreadyHeld = (): Promise<void> => Promise.resolve();

  return {
    query: <Row>(sql: string, parameters: readonly unknown[]) =>
      attempt(() => statements.memo(sql).all(parameters) as Row[]),
    execute: (sql, parameters) => attempt(() => statements.memo(sql).run(parameters).changes),
    begin: () => exec('begin immediate'),
    commit: () => exec('commit'),
    rollback: () => exec('rollback'),
    lock: alreadyHeld,
    lockOutWriters: alreadyHeld,
    release,
  };
}

function explain(error: Error & { code?: string }): Error {
  const { code = '', message } = error;
  if (code === 'SQLITE_FULL' || code === 'SQLITE_IOERR_SHMSIZE') return new StorageFullError(error);
  return /^SQLITE_(IOERR|BUSY|NOMEM)/.test(code)
    ? new TransientError(`The database is not available (${message}).`, { cause: error })
    : error;
}
