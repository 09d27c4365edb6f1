import type { DatabaseLocation } from '@pawl/database';
import { randomBytes } from 'node:crypto';
import path from 'node:path';
import { temporaryFolder } from './temporary-folder';

/** An empty database: a schema of the server at PAWL_TEST_DATABASE_URL if that is set, and otherwise a SQLite file. */
export function testDatabaseLocation(): DatabaseLocation {
  const url = process.env['PAWL_TEST_DATABASE_URL'];
  return url
    ? { dialect: 'postgresql', url, schema: `test_${randomBytes(6).toString('hex')}` }
    : { dialect: 'sqlite', file: path.join(temporaryFolder(), 'test.db') };
}
