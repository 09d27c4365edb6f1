import { operationsApi, runApi, SERVICE_NAMES } from '@pawl/contracts';
import { runCommand, sharedEndpoints, startCluster, until } from '@pawl/testing';
import { Kafka, logLevel } from 'kafkajs';

const kafka = new Kafka({ brokers: [sharedEndpoints().kafkaAddress], logLevel: logLevel.NOTHING });
const admin = kafka.admin();

let pawl, pipeline;
beforeAll(async () => {
  // The services use the listener with TLS and SASL. They never poll the owners' logs, so Kafka has to work.
  const env = { ...sharedEndpoints().secureKafka, PAWL_CATCH_UP_SECONDS: '86400', PAWL_CONSUMER_TIMEOUT_SECONDS: '20' };
  pawl = await startCluster({ executor: 'none', env });
  pipeline = await pawl.createPipeline('jobs: { main: { image: x, requires: [~commit], steps: [step: exit 0] } }');
  await admin.connect();
});
afterAll(() => Promise.all([admin.disconnect(), pawl.server.stop()]));

const topicOf = (service) => `${pawl.cluster.settings.PAWL_KAFKA_PREFIX}.${service}`;
const request = () => pawl.api.call(runApi.start, { body: { pipelineId: pipeline.id, startFrom: '~commit' } });
const planned = (run) => until(async () => (await pawl.builds(run.id)).main);
const caughtUp = () =>
  until(async () =>
    (await pawl.api.call(operationsApi.services, {})).every(({ status }) =>
      status.consumers.every(({ lag }) => lag === 0),
    ),
  );

async function plansThroughKafka() {
  const counts = () => Promise.all(['config-parser', 'workflow'].map((service) => pawl.consumedFromKafka(service)));
  const before = await counts();
  await until(async () => {
    await planned(await pawl.start(pipeline.id));
    return (await counts()).every((count, index) => count > before[index]);
  });
}

it('carries events between the services over TLS and SASL, as CloudEvents keyed by stream', async () => {
  await plansThroughKafka();
  const run = await pawl.start(pipeline.id);

  const consumer = kafka.consumer({ groupId: topicOf('reader'), maxWaitTimeInMs: 200 });
  const received = [];
  await consumer.subscribe({ topic: topicOf('workflow'), fromBeginning: true });
  await consumer.run({
    eachMessage: async ({ message }) => void received.push([`${message.key}`, JSON.parse(`${message.value}`)]),
  });
  const [key, event] = await until(() => received.find(([, { data }]) => data.runId === run.id)).finally(() =>
    consumer.disconnect(),
  );

  expect(event).toMatchObject({
    specversion: '1.0',
    type: 'pawl.workflow.RunRequested',
    subject: key,
    actor: 'user:admin',
  });
  const positions = [...new Set(received.map(([, { position }]) => Number(position)))];
  expect(positions).toEqual(positions.map((_, index) => index + 1));
});

it("catches up from the owners' logs after the topics are deleted, and makes them again", async () => {
  await planned(await pawl.start(pipeline.id));
  await caughtUp();
  const parsers = pawl.cluster.replicasOf('config-parser').map(({ process }) => process);
  await Promise.all(parsers.map((parser) => parser.stop()));
  const runs = await Promise.all([request(), request()]);
  await until(async () => (await pawl.metric('workflow', 'pawl_unpublished_events'))[0] === 0);

  const topics = await admin.listTopics();
  await admin.deleteTopics({ topics: SERVICE_NAMES.map(topicOf).filter((topic) => topics.includes(topic)) });
  await Promise.all(parsers.map((parser) => parser.start()));

  for (const run of runs) await planned(run);
  await plansThroughKafka();
  await caughtUp();
});

it('parks an event that keeps failing, shows it to the operator, and consumes it on a retry', async () => {
  await pawl.sql("alter table config_parser.timers add constraint broken check (kind <> 'compile') not valid");
  const run = await request();
  await until(async () => (await pawl.metric('config-parser', 'pawl_parked_messages'))[0] === 1);
  expect(await pawl.cli('services', 'status')).toMatchObject({
    code: 1,
    stdout: expect.stringMatching(/config-parser +\d+ +1 /),
  });
  expect((await pawl.cli('services', 'parked')).stdout).toMatch(/config-parser +workflow .* RunRequested .*"broken"/);
  expect(await pawl.cli('services', 'retry', 'config-parser')).toMatchObject({
    code: 1,
    stdout: expect.stringContaining('0 consumed, then'),
  });

  await pawl.sql('alter table config_parser.timers drop constraint broken');
  expect(await pawl.cli('services', 'retry', 'config-parser')).toMatchObject({
    code: 0,
    stdout: expect.stringContaining('1 consumed'),
  });
  await planned(run);
  expect((await pawl.cli('services', 'status')).code).toBe(0);

  const [{ id }] = await pawl.sql(
    "select correlation_id as id from workflow.events where type = 'RunRequested' order by sequence desc",
  );
  const logged = pawl.server
    .output()
    .split('\n')
    .map((line) => JSON.parse(line));
  expect(logged.find(({ msg }) => msg.includes('now parked'))).toMatchObject({
    level: 'error',
    service: 'config-parser',
    correlationId: id,
  });
});

it('shows the queue and the lag, and fails both probes of a consumer that is stuck', async () => {
  expect((await pawl.metric('workflow', 'pawl_queued_builds'))[0]).toBeGreaterThan(0);
  await caughtUp();
  const blocker = await pawl.connectToDatabase();
  try {
    await blocker.query('begin; lock table notifications.checkpoints in exclusive mode');
    await pawl.start(pipeline.id);
    await until(async () => (await pawl.probe('notifications', '/livez')).includes(503));
    expect(await pawl.probe('notifications', '/readyz')).toContain(503);
    expect((await pawl.metric('notifications', 'pawl_consumer_lag_events'))[0]).toBeGreaterThan(0);
    expect(await pawl.probe('workflow', '/livez')).toEqual([200, 200]);
  } finally {
    await blocker.end();
  }
  await until(async () => (await pawl.probe('notifications', '/readyz')).every((status) => status === 200));
  await caughtUp();
});

it.each([
  [{ PAWL_KAFKA_BROKERS: '' }, /^pawl: PAWL_KAFKA_BROKERS is not set\. /],
  [{ PAWL_KAFKA_PASSWORD: '' }, /^pawl: PAWL_KAFKA_USERNAME and PAWL_KAFKA_PASSWORD must be set together/],
  [
    { PAWL_DATABASE_URL: sharedEndpoints().databaseUrl.replace(/:\w+@/, ':wrong@') },
    /^pawl: password authentication failed/,
  ],
])('says in one line why a service cannot start: %#', async (change, sentence) => {
  const { code, stderr } = await runCommand('pawl', ['serve', 'templates', '--port', '0'], {
    env: { ...pawl.cluster.settings, ...change },
  });
  expect([code, stderr.split('\n')]).toEqual([1, [expect.stringMatching(sentence), '']]);
});
