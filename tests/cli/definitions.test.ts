import { migrationStatements } from '@pawl/database';
import { storeMigrations, storeTables } from '@pawl/event-store';
import { readFileSync, writeFileSync } from 'node:fs';
import { services } from '../../apps/cli/src/serve/services';
import { settingsReference } from '../../apps/cli/src/serve/settings-reference';

const owners = [{ name: 'every service', migrations: storeMigrations, tables: storeTables }, ...services];

describe('migrations', () => {
  // A database never runs a migration twice, so changing a released one would split installations in two.
  // A table's definition is part of the migration that creates it: freeze a copy there, and add a new migration.
  it.each(owners.flatMap(({ name, migrations = [] }) => migrations.map((each) => [name, each.name, each])))(
    'of %s: %s has the SQL that it was released with',
    (_owner, _name, migration) => {
      for (const dialect of ['sqlite', 'postgresql'])
        expect(migrationStatements(migration, dialect).join(';\n')).toMatchSnapshot(dialect);
    },
  );

  it('are never removed or renamed', () => {
    const pinned = readFileSync('tests/cli/__snapshots__/definitions.test.ts.snap', 'utf8').match(
      /(?<=migrations of ).*?: \S+/g,
    );
    const present = owners.flatMap(({ name, migrations = [] }) => migrations.map((each) => `${name}: ${each.name}`));
    expect(present).toEqual(expect.arrayContaining(pinned));
  });

  it.each(owners)(
    'of $name create the tables that it lists, so that a move or a backup misses none',
    ({ migrations = [], tables = [] }) => {
      const sql = migrations.flatMap((migration) => migrationStatements(migration, 'sqlite')).join('\n');
      expect((sql.match(/(?<=create table ")\w+/g) ?? []).toSorted()).toEqual(
        tables.map(({ name }) => name).toSorted(),
      );
    },
  );
});

it('has every setting in docs/settings.md, which `npm run docs:settings` writes', () => {
  if (process.env.PAWL_WRITE_DOCS) writeFileSync('docs/settings.md', settingsReference());
  expect(readFileSync('docs/settings.md', 'utf8')).toBe(settingsReference());
});
