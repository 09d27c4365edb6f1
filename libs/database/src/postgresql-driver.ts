import { MikroORM } from '@mikro-orm/core';
import type { AbstractSqlDriver, Knex, SchemaHelper } from '@mikro-orm/knex';
import { PostgreSqlDriver } from '@mikro-orm/postgresql';
import { Client, type ClientConfig, escapeIdentifier } from 'pg';
import type { DatabaseLocation, Driver, Session } from './driver';
import type { MigrationDefinition } from './migration';
import { ormOptions } from './orm-options';
import { explain, isConflict, unavailable } from './postgresql-errors';
import { PostgresqlReplicas } from './postgresql-replicas';
import { lockKey, type PooledConnection, sessionOf } from './postgresql-session';
import { Turns } from './turns';

const CONNECT_MS = 15_000;
/** Connections that writers never take, so that services whose transactions ask each other cannot deadlock. */
const RESERVED_FOR_READERS = 2;

// They free the locks of a replica whose machine has vanished or frozen.
const SESSION_SETTINGS = `set tcp_keepalives_idle = 10; set tcp_keepalives_interval = 5; set tcp_keepalives_count = 3;
  set idle_in_transaction_session_timeout = '2min'`;

export async function openPostgresql(
  { url, schema, poolSize = 10 }: Extract<DatabaseLocation, { dialect: 'postgresql' }>,
  migrations: readonly MigrationDefinition[],
): Promise<Driver> {
  // MikroORM drops the parameters of a URL, sslmode among them, so the driver gets the URL itself.
  const config: ClientConfig = {
    connectionString: url,
    application_name: `pawl ${schema}`,
    connectionTimeoutMillis: CONNECT_MS,
    keepAlive: true,
    keepAliveInitialDelayMillis: 10_000,
  };
  const connect = (): Promise<Client> => connectOutsidePool(config);
  const exclusively = async (work: () => Promise<void>): Promise<void> => {
    const guard = await connect();
    try {
      await guard.query(`select pg_advisory_lock(${lockKey(schema, 'schema')})`).catch((error: unknown) => {
        throw explain(error);
      });
      await work();
    } finally {
      await guard.end();
    }
  };

  const afterCreate = (connection: Client, done: (error?: unknown) => void): void =>
    void connection.query(SESSION_SETTINGS).then(() => done(), done);
  const orm = MikroORM.initSync<AbstractSqlDriver>({
    ...ormOptions('postgresql', migrations),
    driver: PostgreSqlDriver,
    clientUrl: url,
    schema,
    ensureDatabase: false,
    // Knex would print each lost connection, which the caller hears of anyway.
    driverOptions: { connection: config, searchPath: [schema], log: { warn: () => undefined } },
    pool: { min: 0, max: poolSize, acquireTimeoutMillis: 2 * CONNECT_MS, afterCreate },
  });
  // The migrator would look up every schema's tables by name, and fail when another service renames one meanwhile.
  const schemaHelper = orm.em.getPlatform().getSchemaHelper() as SchemaHelper;
  schemaHelper.getListTablesSQL = () =>
    'select tablename as table_name, schemaname as schema_name from pg_tables where schemaname = current_schema()';
  const replicas = new PostgresqlReplicas(connect, schema);
  const close = async (): Promise<void> => {
    await replicas.close();
    await orm.close();
  };
  try {
    await replicas.open();
    await exclusively(async () => {
      await orm.em.execute(`create schema if not exists ${escapeIdentifier(schema)}`);
      await orm.getMigrator().up();
    });
  } catch (error) {
    await close();
    throw error;
  }

  const pool = orm.em.getConnection().getKnex().client as Knex.Client;
  const writerTurns = new Turns(Math.max(1, poolSize - RESERVED_FOR_READERS));
  const acquire = async (intent: 'read' | 'write'): Promise<Session> => {
    const turns = intent === 'write' ? writerTurns : undefined;
    await turns?.take();
    try {
      const connection = (await pool.acquireConnection()) as PooledConnection;
      return sessionOf(connection, schema, () => {
        void pool.releaseConnection(connection);
        turns?.release();
      });
    } catch (error) {
      turns?.release();
      throw unavailable(error);
    }
  };

  return { dialect: 'postgresql', replicas, close, acquire, exclusively, isConflict };
}

async function connectOutsidePool(config: ClientConfig): Promise<Client> {
  // A lost connection also fails its statements and ends, which is how its users notice.
  const client = new Client(config).on('error', () => undefined);
  try {
    await client.connect();
    await client.query(SESSION_SETTINGS);
    return client;
  } catch (error) {
    void client.end();
    throw explain(error);
  }
}
