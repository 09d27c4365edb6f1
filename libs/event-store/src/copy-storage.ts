import type { AnyTable } from '@pawl/database';
import { countersTable } from './counters';
import { eventsTable } from './events-table';
import { type Storage, type StorageDefinition, storeTables } from './storage';

/**
 * Replaces all of `target`, on PostgreSQL, with all of `source`, on SQLite, in one transaction. The views of both must
 * be up to date, and neither may be in use. Gives the number of rows.
 */
export async function copyStorage(source: Storage, target: Storage, definition: StorageDefinition): Promise<number> {
  const { tables = [], views = [] } = definition;
  const copy = async (table: AnyTable): Promise<number> => {
    const into = target.database.table<Record<string, unknown>>(table);
    await into.delete({});
    let copied = 0;
    for await (const rows of source.database.table<Record<string, unknown>>(table).pages()) {
      await into.insert(...rows);
      copied += rows.length;
    }
    await into.continueSerial();
    return copied;
  };

  await source.log.sealAll();
  return target.database.transaction(async () => {
    let rows = 0;
    for (const table of [...storeTables, ...tables, ...views.flatMap((view) => view.tables)]) {
      if (table !== countersTable) rows += await copy(table);
    }
    for (const { name, value } of await source.database.table(countersTable).find()) {
      if (definition.counters?.includes(name)) await target.counters.continueAfter(name, value);
    }
    await target.database.execute(`analyze "${eventsTable.name}"`);
    return rows;
  });
}
