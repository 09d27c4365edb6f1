import { temporaryFolder } from '@pawl/testing';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { expectToServeAndRunTheExample, installInProject, npm } from './installed';

const gitUrl = `git+${pathToFileURL(process.cwd()).href}`;

it('installs from Git into a project', () => expectToServeAndRunTheExample(installInProject(gitUrl)));

it('installs from Git globally', async () => {
  const prefix = temporaryFolder();
  npm(temporaryFolder(), 'install', '--global', '--install-links', '--prefix', prefix, gitUrl);
  await expectToServeAndRunTheExample(path.join(prefix, 'bin/pawl'));
});
