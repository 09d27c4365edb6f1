import { pipelineApi } from '@pawl/contracts';
import { runCommand, startPawl, startRunner, temporaryFolder, type TestPawl, until } from '@pawl/testing';
import { once } from 'node:events';
import { existsSync, readdirSync, writeFileSync } from 'node:fs';
import { connect, createServer } from 'node:net';
import path from 'node:path';

let pawl: TestPawl;
beforeAll(async () => (pawl = await startPawl({ executor: 'none' })));
afterAll(() => pawl.server.stop());

/** Starts a run whose jobs each wait for the file `go`. */
async function startWaitingJobs(...names: string[]) {
  const folder = temporaryFolder();
  const job = (name) =>
    `${name}: { image: x, requires: [~commit], steps: [wait: 'cd ${folder}; touch up; until [ -e go ]; do sleep 0.1; done'] }`;
  const { id } = await pawl.start((await pawl.createPipeline(`jobs: { ${names.map(job).join(', ')} }`)).id);
  await until(() => existsSync(path.join(folder, 'up')));
  const statuses = async () => Object.values(await pawl.builds(id)).map(({ status }) => status);
  return { id, go: () => writeFileSync(path.join(folder, 'go'), ''), statuses: async () => (await statuses()).sort() };
}

it('keeps to its concurrency, and on SIGTERM finishes its build and takes no other', async () => {
  const runner = await startRunner(pawl, ['--concurrency', '1', '--tag', 'a,b', '--tag', 'c']);
  expect(runner.output()).toContain('tags: [a, b, c]');
  const run = await startWaitingJobs('one', 'two');
  runner.child.kill('SIGTERM');
  await until(() => runner.output().includes('Draining'));
  run.go();
  expect([await runner.exited, await run.statuses()]).toEqual([0, ['QUEUED', 'SUCCESS']]);

  const next = await startRunner(pawl);
  expect((await pawl.ended(run.id)).status).toBe('SUCCESS');
  next.child.kill();
  await next.exited;
});

it('runs a build whose assignment was lost on its way', async () => {
  let assignments = 0;
  const proxy = createServer((socket) => {
    const upstream = connect(Number(new URL(pawl.server.url).port), '127.0.0.1');
    for (const each of [socket, upstream]) each.on('error', () => undefined);
    socket.on('close', () => upstream.destroy()).pipe(upstream);
    upstream.on('data', (chunk) => {
      if (chunk.includes('"assignment"') && assignments++ === 0) socket.destroy();
      else socket.write(chunk);
    });
  }).listen(0, '127.0.0.1');
  await once(proxy, 'listening');
  const runner = await startRunner(pawl, [], { PAWL_URL: `http://127.0.0.1:${proxy.address().port}` });
  try {
    const { status } = await pawl.run('jobs: { main: { image: x, requires: [~commit], steps: [a: exit 0] } }');
    expect([status, assignments]).toEqual(['SUCCESS', 2]);
  } finally {
    runner.child.kill();
    await runner.exited;
    proxy.close();
  }
});

it('removes only the builds of its last life, and aborts its build at a second signal', async () => {
  const folder = temporaryFolder({ 'builds/7-0123abcd/left': '', 'builds/photos/kept': '' });
  const runner = await startRunner(pawl, ['--work-dir', folder]);
  const run = await startWaitingJobs('one');
  runner.child.kill('SIGTERM');
  await until(() => runner.output().includes('Draining'));
  runner.child.kill('SIGINT');
  expect([await runner.exited, await run.statuses()]).toEqual([0, ['ABORTED']]);
  expect(readdirSync(path.join(folder, 'builds'))).toEqual(['photos']);
});

it('tells a build that its pipeline is private', async () => {
  const runner = await startRunner(pawl);
  const { id } = await pawl.createPipeline(
    'jobs: { main: { image: x, requires: [~commit], steps: [a: echo $SD_PRIVATE_PIPELINE] } }',
  );
  await pawl.api.call(pipelineApi.update, { params: { id }, body: { private: true } });
  const { builds } = await pawl.ended((await pawl.start(id)).id);
  runner.child.kill();
  await runner.exited;
  expect((await pawl.log(builds.main.id, 'a')).at(-1)).toBe('true');
});

it('says what is wrong with its token, folder or settings', async () => {
  const attempt = async (env, ...args) => {
    const { code, stderr } = await runCommand('pawl', ['runner', ...args], {
      env: { PAWL_URL: pawl.server.url, ...env },
    });
    return `${code} ${stderr}`;
  };
  expect(await attempt({})).toMatch(/^2 .*PAWL_TOKEN is not set/);
  expect(await attempt({ PAWL_TOKEN: 'wrong', PAWL_WORK_DIR: '', PAWL_CONCURRENCY: '' })).toMatch(
    /^1 .*refuses this runner \(401\)/,
  );
  expect(await attempt({ PAWL_TOKEN: 'x' }, '--executor', 'none')).toMatch(/^2 .*Allowed choices/);
  expect(await attempt({ PAWL_TOKEN: 'x', PAWL_PULL: 'maybe' }, '--executor', 'container')).toMatch(/^1 .*PAWL_PULL/);
  expect(await attempt({ PAWL_TOKEN: 'x' }, '--work-dir', temporaryFolder({ lock: '' }))).toMatch(
    /^1 .*not a runner's/,
  );

  const folder = temporaryFolder();
  const runner = await startRunner(pawl, ['--work-dir', folder]);
  expect(await attempt({ PAWL_TOKEN: pawl.adminToken }, '--work-dir', folder)).toMatch(/^1 .*Another runner is using/);
  runner.child.kill();
  await runner.exited;
});
