import { runApi } from '@pawl/contracts';
import { isRunning, startPawl, until } from '@pawl/testing';

let pawl;
beforeAll(async () => {
  pawl = await startPawl({ env: { PAWL_LEASE_SECONDS: '10', PAWL_CONCURRENCY: '1' } });
});
afterAll(() => pawl.server.stop());

it('loses nothing acknowledged to a kill -9 in mid-run, leaves no process behind, and ends the run', async () => {
  const { id } = await pawl.createPipeline(`
shared: { image: x }
jobs:
  first: { requires: [~commit], steps: [set: meta set kept yes] }
  interrupted: { requires: [first], steps: [wait: sleep 600 & echo $!; wait] }
  waiting: { requires: [first], steps: [get: meta get kept] }
`);
  const run = await pawl.start(id);
  const interrupted = await until(async () => (await pawl.builds(run.id)).interrupted);
  const pid = await until(async () => (await pawl.log(interrupted.id, 'wait'))[1]);
  const { first } = await pawl.builds(run.id);

  await pawl.server.kill();
  await until(() => !isRunning(pid));
  await pawl.server.restart();

  const { status, builds } = await pawl.ended(run.id);
  expect(status).toBe('FAILURE');
  expect(builds.first).toEqual(first);
  expect(builds.interrupted).toMatchObject({
    status: 'FAILURE',
    statusMessage: expect.stringContaining('stopped answering'),
  });
  expect(await pawl.log(interrupted.id, 'wait')).toContain(pid);
  expect(await pawl.log(builds.waiting.id, 'get')).toContain('yes');
  expect(await pawl.api.call(runApi.ofPipeline, { params: { id } })).toHaveLength(1);
});
