import { buildApi, runApi, runnerApi } from '@pawl/contracts';
import { startPawl, temporaryFolder, type TestPawl, until } from '@pawl/testing';
import { writeFileSync } from 'node:fs';
import path from 'node:path';

// The server's own timers are under test, so its clock is moved while it is down.
const folder = temporaryFolder({
  'clock.cjs': `
    const ahead = Number(require('node:fs').readFileSync(__dirname + '/hours', 'utf8')) * 3600000;
    const { now } = Date;
    globalThis.Date = class extends Date {
      constructor(...given) { super(...(given.length > 0 ? given : [now() + ahead])); }
      static now() { return now() + ahead; }
    };`,
  hours: '0',
});

let pawl: TestPawl;
beforeAll(async () => {
  pawl = await startPawl({
    executor: 'none',
    env: { NODE_OPTIONS: `--require ${JSON.stringify(path.join(folder, 'clock.cjs'))}` },
  });
});
afterAll(() => pawl.server.stop());

it('after being down, thaws a frozen build, makes up a schedule once, and gives a runner time to call again', async () => {
  const hour = (ahead: number) => (new Date().getUTCHours() + ahead) % 24;
  const jobs = {
    frozen: { freezeWindows: [`* ${hour(0)},${hour(1)} ? * *`] },
    nightly: { annotations: { 'screwdriver.cd/buildPeriodically': `H ${hour(3)},${hour(4)} * * *` } },
    long: {},
  };
  const { id } = await pawl.createPipeline(
    JSON.stringify({ shared: { image: 'node:20', steps: [{ work: 'true' }] }, jobs }),
  );
  const run = await pawl.start(id, 'frozen');
  const frozen = await until(async () => (await pawl.builds(run.id))['frozen']);
  expect(frozen.status).toBe('FROZEN');
  await pawl.start(id, 'long');
  const { spec } = await until(
    async () => (await pawl.api.call(runnerApi.claim, { body: { runner: 'r1' } })).assignment,
  );

  await pawl.server.kill();
  writeFileSync(path.join(folder, 'hours'), '7');
  await pawl.server.restart();

  const status = async (buildId: number) => (await pawl.api.call(buildApi.get, { params: { id: buildId } })).status;
  const scheduled = () => pawl.api.call(runApi.ofPipeline, { params: { id }, query: { creator: 'sd:scheduler' } });
  await until(async () => (await status(frozen.id)) === 'QUEUED' && (await scheduled())[0]?.sha);
  expect(await scheduled()).toMatchObject([{ startFrom: 'nightly' }]);
  expect(await status(spec.buildId)).toBe('RUNNING');
});
