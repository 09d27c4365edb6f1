import { runCommand, temporaryFolder } from '@pawl/testing';
import { appendFileSync, readFileSync } from 'node:fs';
import path from 'node:path';

function store(files = {}) {
  const cwd = temporaryFolder(files);
  const env = { PIPELINECTL_DIR: path.join(cwd, 'data'), CONFIG_DIR: path.join(cwd, 'config') };
  return { env, run: (name, ...args) => runCommand(name, args, { cwd, env }) };
}

it('has a command for each method but the two that its document keeps to pipelinectl', async () => {
  const { stdout } = await store().run('pawl', 'pipelinectl', '--help');
  const methods = stdout.match(/(?<=^ {2})\w+/gm).filter((name) => !name.endsWith('serialize'));
  const { bin } = JSON.parse(readFileSync('package.json', 'utf8'));
  expect(methods).toHaveLength(22);
  expect(methods.filter((name) => bin[name] !== `dist/bin/${name}`)).toEqual([]);
});

it('lets exactly one of several writers save an immutable entry', async () => {
  const { run } = store();
  const results = await Promise.all([0, 1, 2, 3].map((n) => run('save_asset', 'id', 'same', 'blob', `${n}`)));
  const winner = results.findIndex(({ code }) => code === 0);
  expect(results.map(({ code }) => code).sort()).toEqual([0, 1, 1, 1]);
  expect((await run('load_asset')).stdout).toBe(`[${winner}]`);
});

it('reads on past the half line of a killed writer', async () => {
  const { env, run } = store();
  await run('set_env', 'before', '--one');
  appendFileSync(path.join(env.PIPELINECTL_DIR, 'own/journal'), '\n[{"kind":"env","key":"ha');
  await run('set_env', 'after', 'two');
  expect((await run('pipelinectl', 'serialize', 'before', 'after')).stdout).toBe(
    '{"env":{"before":"--one","after":"two"}}\n',
  );
});

it.each([
  [['get_env', '../beside'], 'was not set'],
  [['save_file', 'key', 'config'], 'is a folder'],
  [['save_repo', 'app', 'one', 'two'], 'Only one property'],
  [['load_repo', 'app', 'url'], 'No repo has been saved as "app"'],
  [['save_asset', 'id', '1', 'blob', '{oops'], 'not valid JSON'],
  [['save_evidence', 'id', '1', 'name', 'x'], 'Give "blob"'],
  [['load_asset', 'blob', '{}'], '"blob" cannot be used'],
  [['pipelinectl', 'deserialize', 'beside'], '"env.a" must be a string'],
  [['load_file'], 'Usage: load_file KEY'],
])('explains what is wrong with %j', async ([name, ...args], message) => {
  const result = await store({ beside: '{"env":{"a":1}}', 'config/key': 'x' }).run(name, ...args);
  expect(result).toEqual({ code: 1, stdout: '', stderr: expect.stringContaining(message) });
});
