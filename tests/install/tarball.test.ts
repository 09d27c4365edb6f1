import { temporaryFolder } from '@pawl/testing';
import { readdirSync } from 'node:fs';
import path from 'node:path';
import { expectToServeAndRunTheExample, installInProject, npm } from './installed';

it('installs from the tarball of npm pack', async () => {
  const folder = temporaryFolder();
  npm(process.cwd(), 'pack', '--pack-destination', folder);
  await expectToServeAndRunTheExample(installInProject(path.join(folder, readdirSync(folder)[0])));
});
