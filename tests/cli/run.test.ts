import { runCommand, temporaryFolder, TestRepository } from '@pawl/testing';
import { existsSync, writeFileSync } from 'node:fs';
import path from 'node:path';

it('runs the example with a template from a folder', async () => {
  const cwd = temporaryFolder();
  const args = [
    'run',
    path.resolve('examples/application/screwdriver.yaml'),
    '--templates',
    path.resolve('examples/templates'),
  ];
  const { code, stdout } = await runCommand('pawl', args, { cwd });
  expect([code, stdout]).toEqual([
    0,
    expect.stringMatching(/release \| Releasing v1\.0\.1, \d+ bytes, which says Hello, Pawl!/),
  ]);
});

it('runs a copy of the working tree, and sums up a failure', async () => {
  const { directory: cwd } = new TestRepository({
    'screwdriver.yaml': `
shared: { image: x }
jobs:
  main: { requires: [~commit], steps: [show: cat uncommitted; touch made, fail: exit 2] }
  next: { requires: [main], steps: [ok: 'true'] }
`,
  });
  writeFileSync(path.join(cwd, 'uncommitted'), 'fresh\n');
  const { code, stdout } = await runCommand('pawl', ['run'], { cwd });

  expect(code).toBe(1);
  expect(stdout).toContain('main | fresh');
  expect(stdout).toMatch(/main +FAILURE .*"fail" ended with code 2\.\nnext +not run/);
  expect(existsSync(path.join(cwd, 'made'))).toBe(false);
});

it('exits 2 on wrong usage', async () => {
  expect((await runCommand('pawl', ['run', '--bogus'])).code).toBe(2);
});
