import type { ServiceName } from '@pawl/contracts';
import { Database, type DatabaseLocation } from '@pawl/database';
import path from 'node:path';
import { ClusterServer } from './cluster-server';
import type { EmbeddedServer } from './embedded-server';
import type { TestServer } from './server';

/** Makes a service forget how far it has read, so that it gets every event a second time. */
export async function redeliverEvents(server: TestServer, service: ServiceName): Promise<void> {
  const replicas = server instanceof ClusterServer ? server.cluster.replicasOf(service) : undefined;
  await (replicas ? Promise.all(replicas.map(({ process }) => process.stop())) : server.stop());
  const database = await Database.open(locationOf(server, service), []);
  try {
    if ((await database.execute('delete from checkpoints')) === 0) throw new Error(`${service} has read nothing yet.`);
  } finally {
    await database.close();
  }
  await (replicas ? Promise.all(replicas.map(({ process }) => process.start())) : server.restart());
}

function locationOf(server: TestServer, service: ServiceName): DatabaseLocation {
  if (!(server instanceof ClusterServer))
    return { dialect: 'sqlite', file: path.join((server as EmbeddedServer).dataDirectory, `${service}.db`) };
  const url = server.cluster.settings['PAWL_DATABASE_URL'] as string;
  return { dialect: 'postgresql', url, schema: service.replace('-', '_') };
}
