import type { ServiceName } from '@pawl/contracts';
import { Database } from '@pawl/database';
import path from 'node:path';
import type { EmbeddedServer } from './embedded-server';
import type { TestServer } from './server';

/** Makes a service forget how far it has read, so that it gets every event a second time. */
export async function redeliverEvents(server: TestServer, service: ServiceName): Promise<void> {
  await server.stop();
  const database = await Database.open(
    { dialect: 'sqlite', file: path.join((server as EmbeddedServer).dataDirectory, `${service}.db`) },
    [],
  );
  try {
    if ((await database.execute('delete from checkpoints')) === 0) throw new Error(`${service} has read nothing yet.`);
    await database.execute('delete from consumed');
  } finally {
    await database.close();
  }
  await server.restart();
}
