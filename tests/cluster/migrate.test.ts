import { buildApi, pipelineApi, runApi, secretApi } from '@pawl/contracts';
import { ClusterServer, EmbeddedServer, runCommand, TestCluster, TestPawl } from '@pawl/testing';
import { readFileSync } from 'node:fs';
import path from 'node:path';

const adminToken = 'a'.repeat(48);
const env = { PAWL_ADMIN_TOKEN: adminToken, PAWL_PUBLIC_URL: 'https://pawl.example.com' };
const embedded = new EmbeddedServer({ executor: 'host', env });

let server;
afterAll(() => Promise.all([embedded.stop(), server?.stop()]));

const migrate = (change = {}) =>
  runCommand('pawl', ['migrate', '--from', embedded.dataDirectory, '--json'], {
    env: { ...server.cluster.settings, ...change },
  });

it('moves an embedded installation into a cluster, with its history, ids, hashes, logs and secrets', async () => {
  await embedded.restart();
  const before = new TestPawl(embedded, adminToken);
  const { id } = await before.createPipeline(`
shared: { image: x, secrets: [KEY] }
jobs:
  first: { requires: [~commit], steps: [set: meta set kept yes] }
  second: { requires: [first], steps: [read: 'echo "$(meta get kept) \${#KEY}"'] }`);
  await before.api.call(secretApi.create, {
    body: { pipelineId: id, name: 'KEY', value: 'seven77', allowInPR: false },
  });
  const oldRun = await before.ended((await before.start(id)).id);
  const history = (pawl) =>
    Promise.all([
      pawl.api.call(pipelineApi.list, {}),
      pawl.api.call(runApi.ofPipeline, { params: { id } }),
      pawl.api.call(buildApi.ofPipeline, { params: { id } }),
      pawl.log(oldRun.builds.second.id, 'read'),
    ]);
  const remembered = await history(before);

  const PAWL_SECRET = readFileSync(path.join(embedded.dataDirectory, 'secret'), 'utf8').trim();
  server = await ClusterServer.create({ executor: 'host', env: { ...env, PAWL_SECRET } });
  expect((await migrate()).stderr).toContain('in use by another Pawl');
  await embedded.stop();
  expect((await migrate({ PAWL_SECRET: 'b'.repeat(64) })).stderr).toContain('Set PAWL_SECRET');
  const first = await migrate();
  expect(first).toMatchObject({ code: 0, stderr: '' });
  expect(await migrate()).toEqual(first);

  await server.restart();
  const after = new TestCluster(server);
  expect(await history(after)).toEqual(remembered);
  const newRun = await after.ended((await after.start(id)).id);
  expect([newRun.id, newRun.builds.first.id]).toEqual([oldRun.id + 1, oldRun.builds.second.id + 1]);
  expect(await after.log(newRun.builds.second.id, 'read')).toContain('yes 7');

  const { events, hash } = JSON.parse(first.stdout).services.find(({ name }) => name === 'workflow');
  expect(await after.sql(`select hash from workflow.events where position = ${events}`)).toEqual([{ hash }]);
  expect((await after.cli('audit', 'verify')).code).toBe(0);
  expect((await after.cli('audit', 'rebuild', '--check')).code).toBe(0);

  expect((await migrate()).stderr).toContain('Stop the cluster first');
  await server.stop();
  expect((await migrate()).stderr).toContain('has a history of its own');
});
