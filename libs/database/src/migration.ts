import type { MigrationObject } from '@mikro-orm/core';
import { Migration } from '@mikro-orm/migrations';
import type { Dialect } from './driver';
import { createTableStatements } from './schema';
import type { AnyTable } from './table-definition';

/** A table to create, or a statement to run. */
type MigrationStep = AnyTable | ((dialect: Dialect) => string);

export interface MigrationDefinition {
  readonly name: string;
  readonly steps: readonly MigrationStep[];
}

/** A change to the tables that hold truth. Views need none: they are rebuilt when their definition changes. */
export function defineMigration(name: string, ...steps: MigrationStep[]): MigrationDefinition {
  return { name, steps };
}

export function migrationStatements({ steps }: MigrationDefinition, dialect: Dialect): string[] {
  return steps.flatMap((step) => (typeof step === 'function' ? step(dialect) : createTableStatements(dialect, step)));
}

export function asMikroOrmMigration(definition: MigrationDefinition, dialect: Dialect): MigrationObject {
  return {
    name: definition.name,
    class: class extends Migration {
      up(): void {
        for (const statement of migrationStatements(definition, dialect)) this.addSql(statement);
      }
    },
  };
}
