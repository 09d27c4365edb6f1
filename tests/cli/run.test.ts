import { isRunning, runCommand, temporaryFolder, TestRepository, until } from '@pawl/testing';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { createInterface } from 'node:readline';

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
    'uncommitted/file': 'Its folder becomes a file.',
  });
  rmSync(path.join(cwd, 'uncommitted'), { recursive: true });
  writeFileSync(path.join(cwd, 'uncommitted'), 'fresh\n');
  const { code, stdout } = await runCommand('pawl', ['run'], { cwd });

  expect(code).toBe(1);
  expect(stdout).toContain('main | fresh');
  expect(stdout).toMatch(/main +FAILURE .*"fail" ended with code 2\.\nnext +not run/);
  expect(existsSync(path.join(cwd, 'made'))).toBe(false);
});

it('does not claim success when its reader has left', async () => {
  const cwd = temporaryFolder({ 'screwdriver.yaml': 'jobs: {a: {image: x, requires: ~commit, steps: [a: exit 1]}}' });
  const child = spawn(process.execPath, [path.resolve('dist/bin/pawl'), 'run', '--executor', 'host'], {
    cwd,
    env: { PATH: process.env.PATH, TMPDIR: temporaryFolder() },
  });
  child.stdout.destroy();
  expect(await once(child, 'exit')).toEqual([141, null]);
});

it('aborts its builds and cleans up when its reader leaves', async () => {
  const [notes, TMPDIR] = [temporaryFolder(), temporaryFolder()];
  const cwd = temporaryFolder({
    'screwdriver.yaml': `
shared: { image: x, requires: [~commit] }
jobs:
  main:
    steps:
      - talk: sleep 300 & echo $! >${notes}/pid; echo started; yes
      - teardown-note: echo unread; touch ${notes}/torn-down
`,
  });
  const child = spawn(process.execPath, [path.resolve('dist/bin/pawl'), 'run', '--executor', 'host'], {
    cwd,
    env: { PATH: process.env.PATH, TMPDIR },
  });
  const exited = once(child, 'exit');
  for await (const line of createInterface(child.stdout)) if (line === 'main | started') break;
  child.stdout.destroy();

  expect(await exited).toEqual([141, null]);
  expect([readdirSync(TMPDIR), readdirSync(notes)]).toEqual([[], ['pid', 'torn-down']]);
  await until(() => !isRunning(readFileSync(path.join(notes, 'pid'), 'utf8').trim()));
});

it('exits 2 on wrong usage', async () => {
  expect((await runCommand('pawl', ['run', '--bogus'])).code).toBe(2);
});
