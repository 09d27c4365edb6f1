import type { Options } from '@mikro-orm/core';
import type { AbstractSqlDriver } from '@mikro-orm/knex';
import { Migrator } from '@mikro-orm/migrations';
import type { Dialect } from './driver';
import { asMikroOrmMigration, type MigrationDefinition } from './migration';

export function ormOptions(dialect: Dialect, migrations: readonly MigrationDefinition[]): Options<AbstractSqlDriver> {
  ignoreOrmEnvironment();
  return {
    entities: [],
    discovery: { warnWhenNoEntities: false },
    extensions: [Migrator],
    migrations: {
      tableName: 'migrations',
      snapshot: false,
      silent: true,
      disableForeignKeys: false,
      migrationsList: migrations.map((migration) => asMikroOrmMigration(migration, dialect)),
    },
  };
}

// MikroORM lets MIKRO_ORM_* variables and a .env file override its options, which would send every service to one file.
function ignoreOrmEnvironment(): void {
  for (const name of Object.keys(process.env)) {
    if (name.startsWith('MIKRO_ORM_')) delete process.env[name];
  }
  process.env['MIKRO_ORM_ENV'] = '/dev/null';
}
