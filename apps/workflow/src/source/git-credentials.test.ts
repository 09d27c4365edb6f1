import { Database } from '@pawl/database';
import { Keyring } from '@pawl/service-kit';
import { temporaryFolder } from '@pawl/testing';
import path from 'node:path';
import { GitCredentials, gitCredentialsMigration } from './git-credentials';

const REPOSITORY = 'https://git.test/org/app.git';
const credential = { kind: 'password', username: 'ci', password: 'a password' };

let database;
beforeAll(async () => {
  const file = path.join(temporaryFolder(), 'workflow.db');
  database = await Database.open({ dialect: 'sqlite', file }, [gitCredentialsMigration]);
});
afterAll(() => database.close());

it('gives no credential after the secret has changed, and still knows that the repository needs one', async () => {
  const [before, after] = ['old', 'new'].map((secret) => new GitCredentials(database, new Keyring(secret)));
  await before.put(1, REPOSITORY, credential);

  expect(await before.of(1, REPOSITORY)).toEqual(credential);
  expect([await after.of(1, REPOSITORY), await after.has(1, REPOSITORY)]).toEqual([undefined, true]);
});
