import type { AuditEntry } from '@pawl/contracts';
import { Database } from '@pawl/database';
import { databaseOf, type TestPawl } from '@pawl/testing';

/** Changes fields of a stored event behind the back of a running server. With no changes, it puts the event back. */
export async function overwrite(server: TestPawl['server'], event: AuditEntry, changes: object): Promise<void> {
  const database = await Database.open(databaseOf(server, event.service), []);
  try {
    const data = JSON.stringify({ ...event.data, ...changes });
    expect(await database.execute('update events set data = ? where id = ?', [data, event.id])).toBe(1);
  } finally {
    await database.close();
  }
}
