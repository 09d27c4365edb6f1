import { operationsApi, SERVICE_NAMES } from '@pawl/contracts';
import { checkHistory, FaultyCluster, Workload } from '@pawl/faults';
import { until } from '@pawl/testing';

let target, pawl, load;
beforeAll(async () => {
  target = await FaultyCluster.start();
  pawl = target.pawl;
  load = new Workload(pawl);
  await load.start();
});
afterAll(() => Promise.all([load?.stop(), target?.stop()]));

async function writesAreAccepted() {
  const before = load.tagMoves;
  await until(() => load.tagMoves >= before + 2);
}

const unpublished = async () => (await pawl.metric('templates', 'pawl_unpublished_events'))[0];

it.each(SERVICE_NAMES)('goes on after a kill -9 of one replica of %s, and of the other too', async (service) => {
  const [first, second] = target.cluster.replicasOf(service).map(({ process }) => process);
  await first.kill();
  await writesAreAccepted();
  await second.kill();
  await Promise.all([first.start(), second.start()]);
  await writesAreAccepted();
});

it('accepts writes and stays ready while Kafka is down for 30 s, and publishes them afterwards', async () => {
  const { kafka } = target.infrastructure;
  await kafka.kill();
  const [since, runsBefore] = [Date.now(), load.runIds.length];
  while (Date.now() < since + 30_000 || load.runIds.length === runsBefore) await writesAreAccepted();
  expect(await unpublished()).toBeGreaterThan(10);
  expect(await pawl.metric('workflow', 'pawl_kafka_consuming')).toEqual([0, 0]);
  expect(await pawl.probe('workflow', '/readyz')).toEqual([200, 200]);

  const consumed = await pawl.consumedFromKafka('config-parser');
  await kafka.start();
  await until(async () => (await unpublished()) === 0);
  await until(async () => (await pawl.consumedFromKafka('config-parser')) > consumed);
});

it('answers 503 and stays alive while PostgreSQL is down, and goes on when it is back', async () => {
  const { postgresql } = target.infrastructure;
  await target.crash(postgresql);
  await expect(pawl.start(load.pipelineIds[0])).rejects.toMatchObject({
    statusCode: 503,
    message: expect.stringContaining('The database is not available'),
  });
  expect(await pawl.probe('workflow', '/livez')).toEqual([200, 200]);
  expect(await pawl.probe('workflow', '/readyz')).toEqual([503, 503]);

  await postgresql.start();
  await writesAreAccepted();
  expect(target.processes.filter(({ isRunning }) => !isRunning)).toEqual([]);
});

it('has every acknowledged write in the end, started no build twice, and ended every run', async () => {
  await load.stop();
  const { problems, figures } = await checkHistory(pawl, load);
  process.stdout.write(`${JSON.stringify(figures)}\n`);
  expect(problems).toEqual([]);
  expect(figures.successfulRuns).toBeGreaterThan(0);
  await until(async () =>
    (await pawl.api.call(operationsApi.services, {})).every(({ status }) =>
      status.consumers.every(({ lag }) => lag === 0),
    ),
  );
});
