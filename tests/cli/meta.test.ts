import { runCommand, temporaryFolder, until } from '@pawl/testing';
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import path from 'node:path';

function space(files = {}) {
  const env = { SD_META_DIR: temporaryFolder(files) };
  const file = path.join(env.SD_META_DIR, 'meta.json');
  return {
    env,
    file,
    meta: (...args) => runCommand('meta', args, { env }),
    stored: () => JSON.parse(readFileSync(file, 'utf8')),
  };
}

it('loses none of fifty writes at once', async () => {
  const { meta, stored } = space();
  const numbers = Array.from({ length: 50 }, (_, index) => index);
  await Promise.all(numbers.map((number) => meta('set', `list[${number}]`, `${number}`)));
  expect(stored()).toEqual({ list: numbers });
});

it('goes on after a writer was killed while it held the lock', async () => {
  const { env, file, meta, stored } = space({ saved: '{"before":1}' });
  // Reading a pipe that nobody writes to keeps the writer inside its lock.
  execFileSync('mkfifo', [file]);
  const writer = spawn(process.execPath, ['dist/bin/meta', 'set', 'lost', '1'], { env });
  await until(() => existsSync(`${file}.holder`));
  writer.kill('SIGKILL');
  await once(writer, 'exit');
  renameSync(path.join(env.SD_META_DIR, 'saved'), file);

  expect((await meta('set', 'after', '-2')).code).toBe(0);
  expect(stored()).toEqual({ before: 1, after: -2 });
});

it("keeps another job's metadata, and answers from that copy afterwards", async () => {
  const { env, meta, stored } = space({ 'sd@4:ship.json': '{"tag":"v1","sd":{"x":1}}' });
  expect((await meta('get', 'tag', '--external', 'sd@4:ship')).stdout).toBe('v1');
  writeFileSync(path.join(env.SD_META_DIR, 'sd@4:ship.json'), '{"tag":"v2"}');
  expect((await runCommand('pawl', ['meta', 'get', '-j', '-e', 'sd@4:ship', 'tag'], { env })).stdout).toBe('"v1"');
  expect(stored()).toEqual({ sd: { 4: { ship: { tag: 'v1' } } } });
});

it.each([
  [['get', 'a', '-e', 'sd@4:ship'], 1, 'SD_API_URL is not set'],
  [['get', 'a', '-e', '../ship'], 1, 'neither sd@ID:JOB'],
  [['get', 'list[0]'], 1, 'no element 0'],
  [['set', 'a'], 1, 'takes KEY VALUE'],
  [['set', '-j', 'a', `${'['.repeat(100)}${']'.repeat(100)}`], 1, 'at most 100 levels'],
  [['append'], 3, 'not a command'],
])('explains what is wrong with %j', async (args, code, message) =>
  expect(await space().meta(...args)).toEqual({ code, stdout: '', stderr: expect.stringContaining(message) }),
);
