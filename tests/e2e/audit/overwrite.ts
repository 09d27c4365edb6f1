import type { AuditEntry } from '@pawl/contracts';
import { Database, type DatabaseLocation } from '@pawl/database';
import { ClusterServer, type EmbeddedServer } from '@pawl/testing';
import path from 'node:path';

type Server = ClusterServer | EmbeddedServer;

/** Changes fields of a stored event behind the back of a running server. With no changes, it puts the event back. */
export async function overwrite(server: Server, event: AuditEntry, changes: object): Promise<void> {
  const database = await Database.open(databaseOf(server, event.service), []);
  try {
    const data = JSON.stringify({ ...event.data, ...changes });
    expect(await database.execute('update events set data = ? where id = ?', [data, event.id])).toBe(1);
  } finally {
    await database.close();
  }
}

function databaseOf(server: Server, service: string): DatabaseLocation {
  if (!(server instanceof ClusterServer))
    return { dialect: 'sqlite', file: path.join(server.dataDirectory, `${service}.db`) };
  const url = server.cluster.settings['PAWL_DATABASE_URL'] as string;
  return { dialect: 'postgresql', url, schema: service.replace('-', '_') };
}
