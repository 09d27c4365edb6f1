import { buildApi, jobTemplateApi, metaApi, runApi, runnerApi, validatorApi } from '@pawl/contracts';
import { startCluster, until } from '@pawl/testing';

const upTo = (count) => Array.from({ length: count }, (_, n) => n + 1);

let pawl;
beforeAll(async () => {
  pawl = await startCluster({ executor: 'none' });
});
afterAll(() => pawl.server.stop());

async function startRun(pipelineId) {
  const { id } = await pawl.nextGateway().call(runApi.start, { body: { pipelineId, startFrom: '~commit' } });
  const builds = await until(async () => {
    const found = await pawl.nextGateway().call(buildApi.ofRun, { params: { id }, query: { fetchSteps: false } });
    return found.length > 0 && found;
  });
  return { id, builds };
}

it('shows a published version or a moved tag to the very next validation and run, 200 times of 200', async () => {
  const token = await pawl.publisherToken();
  const asPublisher = () => pawl.nextGateway().withToken(token);

  async function lane(number) {
    const name = `fresh/lane${number}`;
    const publish = async (image) => {
      const config = { image, steps: [{ step: 'exit 0' }] };
      const yaml = JSON.stringify({ name, version: '1.0', description: 'd', maintainer: 'm@example.com', config });
      return (await asPublisher().call(jobTemplateApi.publish, { body: { yaml } })).version;
    };
    const tag = (version) =>
      asPublisher().call(jobTemplateApi.putTag, { params: { name, tag: 'stable' }, body: { version } });
    await tag(await publish('image-0'));
    const yaml = `jobs:
      newest: { requires: [~commit], template: ${name}@1 }
      stable: { requires: [~commit], template: ${name}@stable }`;
    const pipeline = await pawl.createPipeline(yaml);

    // Both are sent at once, so that neither profits from the other's catching up.
    const imagesOf = async (job) => {
      const [validated, run] = await Promise.all([
        pawl.nextGateway().call(validatorApi.pipeline, { body: { yaml } }),
        startRun(pipeline.id),
      ]);
      await pawl.api.call(runApi.stop, { params: { id: run.id } });
      return [validated.jobs[job][0].image, run.builds.find(({ jobName }) => jobName === job).container];
    };
    let seen = 0;
    for (const round of upTo(25)) {
      const image = `image-${round}`;
      const version = await publish(image);
      if ((await imagesOf('newest')).every((each) => each === image)) seen += 1;
      await tag(version);
      if ((await imagesOf('stable')).every((each) => each === image)) seen += 1;
    }
    return seen;
  }

  expect(await Promise.all(upTo(4).map(lane))).toEqual([50, 50, 50, 50]);
});

it('starts a join once, with the metadata of all 10 parents that end together, 50 times of 50', async () => {
  const parents = upTo(10).map((n) => `p${n}`);
  const file = `
shared: { image: x, steps: [step: exit 0] }
jobs:
${parents.map((name) => `  ${name}: { requires: [~commit] }`).join('\n')}
  join: { requires: [${parents.join(', ')}] }`;
  // Five runs go on at a time. In one pipeline, they would wait for each other's jobs.
  const pipelines = await Promise.all(upTo(5).map(() => pawl.createPipeline(file)));

  async function play(round) {
    const run = await startRun(pipelines[round % 5].id);
    const finishers = await Promise.all(
      run.builds.map(async ({ id, jobName }) => {
        const { token } = await pawl.api.call(buildApi.token, { params: { id }, body: {} });
        const report = (body) => pawl.nextGateway().withToken(token).call(buildApi.update, { params: { id }, body });
        await report({ status: 'RUNNING' });
        return () => report({ status: 'SUCCESS', meta: { from: { [jobName]: round } } });
      }),
    );
    await Promise.all(finishers.map((finish) => finish()));

    const builds = await pawl.api.call(buildApi.ofRun, { params: { id: run.id }, query: { fetchSteps: false } });
    const joins = builds.filter(({ jobName }) => jobName === 'join');
    const meta = await pawl.api.call(metaApi.ofBuild, { params: { id: joins[0].id } });
    await pawl.api.call(runApi.stop, { params: { id: run.id } });
    return { joins: joins.map(({ status }) => status), from: meta.from };
  }

  const outcomes = [];
  while (outcomes.length < 50) outcomes.push(...(await Promise.all(upTo(5).map((n) => play(outcomes.length + n)))));

  const expected = (round) => ({ joins: ['QUEUED'], from: Object.fromEntries(parents.map((name) => [name, round])) });
  expect(outcomes).toEqual(upTo(50).map(expected));
  const queued = await pawl.sql(
    "select 1 from workflow.events where type = 'BuildQueued' and data::json->>'job' = 'join'",
  );
  expect(queued).toHaveLength(50);
});

it('gives a build to one of the runners that wait on different replicas', async () => {
  const pipeline = await pawl.createPipeline(
    'jobs: { main: { image: x, requires: [~commit], steps: [step: exit 0] } }',
  );
  const enough = new AbortController();
  const claim = (runner, waitSeconds, signal?) =>
    pawl.nextGateway().call(runnerApi.claim, { body: { runner, waitSeconds }, signal });
  const claims = upTo(4).map((n) => claim(`runner-${n}`, 60, enough.signal).catch(() => ({})));
  const run = await startRun(pipeline.id);
  expect((await Promise.race(claims)).assignment.spec.buildId).toBe(run.builds[0].id);

  expect(await claim('late', 0)).toEqual({});
  enough.abort();
  expect((await Promise.all(claims)).filter(({ assignment }) => assignment)).toHaveLength(1);
});

it('answers a call between services to no user, not even an administrator', async () => {
  const { token } = await (await fetch(`${pawl.server.url}/v4/auth/token?api_token=${pawl.adminToken}`)).json();
  for (const { url } of [pawl.cluster.replicasOf('gateway')[0], pawl.cluster.replicasOf('workflow')[0]]) {
    for (const authorization of ['', token, `Bearer ${token}`]) {
      const { status } = await fetch(`${url}/internal/calls/readLog`, {
        method: 'POST',
        headers: { authorization, 'content-type': 'application/json' },
        body: JSON.stringify({ request: { after: 0, limit: 1 } }),
      });
      expect(status).toBe(401);
    }
  }
});

it('stops a replica cleanly, and leaves its work to the other', async () => {
  for (const service of ['workflow', 'config-parser'])
    expect(await pawl.cluster.replicasOf(service)[0].process.stop()).toBe(0);
  const pipeline = await pawl.createPipeline(
    'jobs: { main: { image: x, requires: [~commit], steps: [step: exit 0] } }',
  );
  expect((await startRun(pipeline.id)).builds).toHaveLength(1);
  expect(
    pawl.server
      .output()
      .split('\n')
      .filter((line) => JSON.parse(line).level === 'error'),
  ).toEqual([]);
});
