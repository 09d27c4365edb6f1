import type { ServiceName } from '@pawl/contracts';
import { ClusterServer } from './cluster-server';
import { databaseOf } from './database-location';
import type { TestServer } from './server';

/** Makes a service forget how far it has read, so that it gets every event a second time. */
export async function redeliverEvents(server: TestServer, service: ServiceName): Promise<void> {
  const replicas = server instanceof ClusterServer ? server.cluster.replicasOf(service) : undefined;
  await (replicas ? Promise.all(replicas.map(({ process }) => process.stop())) : server.stop());
  // Most tests never need it, and MikroORM takes seconds to load.
  const { Database } = await import('@pawl/database');
  const database = await Database.open(databaseOf(server, service), []);
  try {
    if ((await database.execute('delete from checkpoints')) === 0) throw new Error(`${service} has read nothing yet.`);
  } finally {
    await database.close();
  }
  await (replicas ? Promise.all(replicas.map(({ process }) => process.start())) : server.restart());
}
