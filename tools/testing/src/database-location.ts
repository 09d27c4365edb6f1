import type { ServiceName } from '@pawl/contracts';
import type { DatabaseLocation } from '@pawl/database';
import { randomBytes } from 'node:crypto';
import path from 'node:path';
import { ClusterServer } from './cluster-server';
import type { EmbeddedServer } from './embedded-server';
import type { TestServer } from './server';
import { temporaryFolder } from './temporary-folder';

/** An empty database: a schema of the server at PAWL_TEST_DATABASE_URL if that is set, and otherwise a SQLite file. */
export function testDatabaseLocation(): DatabaseLocation {
  const url = process.env['PAWL_TEST_DATABASE_URL'];
  return url
    ? { dialect: 'postgresql', url, schema: `test_${randomBytes(6).toString('hex')}` }
    : { dialect: 'sqlite', file: path.join(temporaryFolder(), 'test.db') };
}

/** Where a service of a running Pawl keeps its data. */
export function databaseOf(server: TestServer, service: ServiceName): DatabaseLocation {
  if (!(server instanceof ClusterServer))
    return { dialect: 'sqlite', file: path.join((server as EmbeddedServer).dataDirectory, `${service}.db`) };
  const url = server.cluster.settings['PAWL_DATABASE_URL'] as string;
  return { dialect: 'postgresql', url, schema: service.replace('-', '_') };
}
