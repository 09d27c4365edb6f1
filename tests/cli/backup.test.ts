import { jobTemplateApi } from '@pawl/contracts';
import { openDataFolder, runCommand, startPawl, temporaryFolder } from '@pawl/testing';
import { appendFileSync, cpSync, existsSync } from 'node:fs';
import path from 'node:path';

const TEMPLATE =
  "{ name: ops/t, version: '1.0', description: d, maintainer: a@example.com, config: { image: x, steps: [a: b] } }";
const PIPELINE = `
shared: { image: x, steps: [say: echo hello] }
jobs: { first: { requires: [~commit] }, second: { requires: [first] } }`;

let pawl, run, published;
const backup = path.join(temporaryFolder(), 'backup');
const running = [];

beforeAll(async () => {
  pawl = await startPawl();
  running.push(pawl);
  run = await pawl.run(PIPELINE);
  const publisher = await pawl.asPipeline(run.pipelineId);
  const publish = () => publisher.call(jobTemplateApi.publish, { body: { yaml: TEMPLATE } });
  published = await publish();

  let result;
  const backingUp = runCommand('pawl', ['backup', backup, '--data-dir', pawl.server.dataDirectory]).then(
    (ended) => (result = ended),
  );
  for (let writes = 0; !result && writes < 5000; writes += 1) await publish();
  expect(await backingUp).toMatchObject({ code: 0, stderr: '' });
  await pawl.server.stop();
});
afterAll(() => Promise.all(running.map(({ server }) => server.stop())));

async function restored() {
  const folder = temporaryFolder();
  expect(await runCommand('pawl', ['restore', backup, '--data-dir', folder])).toMatchObject({ code: 0 });
  running.push(await openDataFolder(folder, pawl.adminToken));
  return running.at(-1);
}

it('restores what a server held while it was being written to', async () => {
  const copy = await restored();
  expect(await copy.ended(run.id)).toEqual(run);
  expect(await copy.log(run.builds.first.id, 'say')).toContain('hello');
  expect(await copy.api.call(jobTemplateApi.get, { params: { name: 'ops/t', versionOrTag: '1.0.0' } })).toMatchObject({
    digest: published.digest,
  });
  expect([(await copy.cli('audit', 'verify')).code, (await copy.cli('audit', 'rebuild', '--check')).code]).toEqual([
    0, 0,
  ]);
  expect((await copy.ended((await copy.start(run.pipelineId)).id)).status).toBe('SUCCESS');
});

it('refuses a damaged backup and a folder that is in use, and changes nothing', async () => {
  const damaged = temporaryFolder();
  cpSync(backup, damaged, { recursive: true });
  appendFileSync(path.join(damaged, 'workflow.db'), 'x');
  const target = path.join(temporaryFolder(), 'data');
  expect(await runCommand('pawl', ['restore', damaged, '--data-dir', target])).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('workflow.db is changed'),
  });
  expect(existsSync(target)).toBe(false);
  expect(await runCommand('pawl', ['restore', backup, '--data-dir', pawl.server.dataDirectory])).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('not empty'),
  });
});

it('does not take a missing export for a tampered one', async () => {
  expect(await runCommand('pawl', ['audit', 'verify', 'absent.jsonl'])).toMatchObject({
    code: 2,
    stderr: 'pawl: absent.jsonl cannot be read: it does not exist.\n',
  });
});
