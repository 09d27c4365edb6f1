import {
  buildApi,
  jobApi,
  lockApi,
  logApi,
  pipelineApi,
  roleApi,
  runApi,
  runnerApi,
  stageApi,
  stepApi,
} from '@pawl/contracts';
import { startPawl, type TestPawl, until } from '@pawl/testing';
import { createHmac } from 'node:crypto';

const WEBHOOK_SECRET = 'the secret of the test host';

let pawl: TestPawl;
beforeAll(async () => {
  pawl = await startPawl({ executor: 'none', env: { PAWL_LEASE_SECONDS: '2', PAWL_WEBHOOK_SECRET: WEBHOOK_SECRET } });
});
afterAll(() => pawl.server.stop());

const work = { image: 'node:20', steps: [{ work: 'true' }] };
const file = (jobs: object, rest: object = {}) => JSON.stringify({ shared: work, jobs, ...rest });
const create = async (jobs: object, rest?: object) => (await pawl.createPipeline(file(jobs, rest))).id;

const build = (id: number) => pawl.api.call(buildApi.get, { params: { id } });
const reaches = (id: number, status: string) => until(async () => (await build(id)).status === status);
const started = async (pipelineId: number, job: string) => pawl.buildOf((await pawl.start(pipelineId, job)).id, job);
const runsOf = (id: number) => pawl.api.call(runApi.ofPipeline, { params: { id }, query: { sort: 'ascending' } });

async function finish(id: number, status: 'SUCCESS' | 'FAILURE' = 'SUCCESS') {
  await (await pawl.asBuild(id)).call(buildApi.update, { params: { id }, body: { status } });
}

async function running(id: number) {
  const api = await pawl.asBuild(id);
  await api.call(buildApi.update, { params: { id }, body: { status: 'RUNNING' } });
  return api;
}

it('starts a join once when all its parents end at the same moment', async () => {
  const parents = ['a', 'b', 'c', 'd', 'e', 'f'];
  const jobs = Object.fromEntries(parents.map((name) => [name, { requires: ['~commit'] }]));
  const run = await pawl.start(await create({ ...jobs, join: { requires: parents } }));
  const queued = await Promise.all(parents.map((name) => pawl.buildOf(run.id, name)));
  await Promise.all(queued.map(({ id }) => finish(id)));
  const builds = await pawl.api.call(buildApi.ofRun, { params: { id: run.id } });
  expect(builds.filter(({ jobName }) => jobName === 'join')).toMatchObject([{ status: 'QUEUED' }]);
});

it('carries a remote join through a failure and a restart, and says why at each point', async () => {
  const { id: up, repository } = await pawl.createPipeline(file({ build: { requires: ['~commit'] } }));
  const down = await create({ check: { requires: [`~sd@${up}:build`] } });
  repository.commit({
    'screwdriver.yaml': file({ build: { requires: ['~commit'] }, ship: { requires: ['build', `sd@${down}:check`] } }),
  });
  const run = await pawl.start(up);
  await finish((await pawl.buildOf(run.id, 'build')).id);
  const check = await pawl.buildOf((await runsOf(down))[0]!.id, 'check');
  expect((await pawl.cli('pipeline', 'why', `${run.id}`, 'ship')).stdout).toMatch(
    new RegExp(`^ship is waiting[^]*needs sd@${down}:check, which has not ended \\(build ${check.id} of run`),
  );

  await finish(check.id, 'FAILURE');
  expect((await pawl.ended(run.id)).builds['ship']).toBeUndefined();
  const restart = JSON.parse((await pawl.cli('pipeline', 'restart', `${check.eventId}`, 'check', '--json')).stdout);
  const again = await pawl.buildOf(restart.id, 'check');
  await finish(again.id);
  const ship = await until(async () => (await pawl.builds((await runsOf(up)).at(-1)!.id))['ship']);
  expect(await pawl.api.call(runApi.why, { params: { id: ship.eventId, job: 'ship' } })).toMatchObject({
    summary: expect.stringContaining(`sd@${down}:check (build ${again.id} of run ${restart.id}) succeeded`),
  });
  expect((await runsOf(up)).map(({ groupEventId }) => groupEventId)).toEqual([run.id, run.id]);
});

it('lets a private pipeline trigger only those whose administrators may read it', async () => {
  const { id: secret } = await pawl.createPipeline(file({ a: { requires: ['~commit'] } }), { private: true });
  const listening = { b: { requires: [`~sd@${secret}:a`] } };
  const [own, foreign] = [await create(listening), await create(listening)];
  await pawl.userToken('outsider');
  await pawl.api.call(roleApi.grant, { params: { id: foreign, username: 'outsider' }, body: { role: 'admin' } });
  await pawl.api.call(roleApi.revoke, { params: { id: foreign, username: 'admin' } });
  await finish((await started(secret, 'a')).id);
  expect([(await runsOf(own)).length, (await runsOf(foreign)).length]).toEqual([1, 0]);
});

it('lets one of many simultaneous starts through the gate, and the rest one by one', async () => {
  const id = await create({ deploy: {} });
  await Promise.all([1, 2, 3, 4].map(() => pawl.start(id, 'deploy')));
  const builds = () => pawl.api.call(buildApi.ofPipeline, { params: { id }, query: { sort: 'ascending' } });
  await until(async () => (await builds()).length === 4);
  const blocked = (await builds()).filter(({ status }) => status === 'BLOCKED');
  expect(blocked).toHaveLength(3);
  await pawl.api.call(buildApi.update, { params: { id: blocked[0]!.id }, body: { status: 'ABORTED' } });
  for (let left = 3; left > 0; left -= 1) {
    const open = await until(async () => {
      const queued = (await builds()).filter(({ status }) => status === 'QUEUED');
      return queued.length > 0 && queued;
    });
    expect(open).toHaveLength(1);
    await finish(open[0]!.id);
  }
  expect((await builds()).map(({ status }) => status).sort()).toEqual(['ABORTED', 'SUCCESS', 'SUCCESS', 'SUCCESS']);
});

it('collapses frozen builds, and records why one was forced', async () => {
  const id = await create({ deploy: { freezeWindows: ['* * ? * *'] } });
  const [older, newer] = [await started(id, 'deploy'), await started(id, 'deploy')];
  expect(newer).toMatchObject({ status: 'FROZEN', statusMessage: expect.stringMatching(/^Frozen until 2/) });
  await reaches(older.id, 'COLLAPSED');
  expect((await pawl.cli('pipeline', 'force', `${newer.id}`, 'an outage')).stdout).toContain('is QUEUED');
  const { details } = await pawl.api.call(runApi.why, { params: { id: newer.eventId, job: 'deploy' } });
  expect(details).toContain(`Build ${newer.id} was forced: an outage (admin)`);
});

it('shows the teardown of an aborted build as running, until its grace period is over', async () => {
  const steps = [{ work: 'true' }, { 'teardown-slow': 'true' }];
  const abortedWithGrace = async (seconds: number) => {
    const annotations = { 'screwdriver.cd/terminationGracePeriodSeconds': seconds };
    const { id } = await started(await create({ main: { steps, annotations } }), 'main');
    const api = await running(id);
    const begin = (name: string, at: number) =>
      api.call(stepApi.update, { params: { id, name }, body: { startTime: new Date(at).toISOString() } });
    await begin('work', Date.now());
    const { endTime } = await pawl.api.call(buildApi.update, { params: { id }, body: { status: 'ABORTED' } });
    return { id, teardown: await begin('teardown-slow', Date.parse(endTime!) + 1) };
  };
  const step = (id: number, name: string) => pawl.api.call(stepApi.get, { params: { id, name } });

  const { id, teardown } = await abortedWithGrace(120);
  expect(teardown).not.toHaveProperty('endTime');
  expect(await step(id, 'work')).toMatchObject({ code: 130 });
  const log = await pawl.api.send(logApi.read, { params: { id, name: 'teardown-slow' } });
  expect(log.headers.get('x-more-data')).toBe('true');

  const lost = await abortedWithGrace(1);
  await until(async () => (await step(lost.id, 'teardown-slow')).code === 130);
});

it('hands a named lock from one running build to the next, across a restart of the server', async () => {
  const id = await create({ a: {}, b: {}, c: {} });
  const ids = [(await started(id, 'a')).id, (await started(id, 'b')).id, (await started(id, 'c')).id];
  const clients = await Promise.all(ids.map(running));
  const take = (index: number, options: object) =>
    clients[index]!.call(lockApi.take, {
      params: { id: ids[index]!, claim: 'x' },
      body: { key: 'db', waitSeconds: 0, ...options },
    });
  expect(await take(0, {})).toEqual({ state: 'held' });
  expect(await take(1, {})).toEqual({ state: 'refused', message: `The lock "db" is taken by build ${ids[0]}.` });
  expect(await take(1, { wait: true, timeout: 0.2, waitSeconds: 60 })).toMatchObject({ state: 'refused' });
  expect(await take(2, { wait: true })).toMatchObject({ state: 'waiting' });

  await pawl.server.kill();
  await pawl.server.restart();
  const waiting = take(2, { wait: true, waitSeconds: 60 });
  await clients[0]!.call(lockApi.free, { params: { id: ids[0]!, claim: 'x' } });
  expect(await waiting).toEqual({ state: 'held' });
  expect(await take(0, { cancelInProgress: true, waitSeconds: 60 })).toEqual({ state: 'held' });
  expect((await build(ids[2]!)).status).toBe('ABORTED');
}, 240_000);

it("gives a build only to a runner with its tags, and refuses that runner's reports once its lease has ended", async () => {
  const tagged = { annotations: { 'screwdriver.cd/buildCluster': 'gpu' } };
  const { id } = await started(await create({ train: tagged }), 'train');
  const outsider = await pawl.asBuild(id);
  const runner = await pawl.asRunner();
  const claim = async (tags: string[]) => {
    for (;;) {
      // The builds that earlier tests left queued come first.
      const { assignment } = await runner.call(runnerApi.claim, { body: { runner: 'r1', tags, waitSeconds: 0 } });
      if (!assignment || assignment.spec.buildId === id) return assignment;
    }
  };
  expect(await claim(['arm'])).toBeUndefined();
  const holder = pawl.api.withToken((await claim(['arm', 'gpu']))!.token);
  const success = { params: { id }, body: { status: 'SUCCESS' } } as const;
  await expect(outsider.call(buildApi.update, success)).rejects.toMatchObject({ statusCode: 403 });
  expect(await pawl.api.call(runnerApi.list, {})).toMatchObject([
    { name: 'r1', executor: 'host', tags: ['arm', 'gpu'] },
  ]);

  await reaches(id, 'FAILURE');
  await expect(holder.call(buildApi.update, success)).rejects.toMatchObject({ statusCode: 403 });
  await expect(holder.call(stepApi.update, { params: { id, name: 'work' }, body: {} })).rejects.toMatchObject({
    statusCode: 403,
  });
  expect(await build(id)).toMatchObject({ status: 'FAILURE', statusMessage: 'The runner r1 stopped answering.' });
});

it("keeps a fork's pull request from the host executor until it is approved", async () => {
  const { id, repository } = await pawl.createPipeline(file({ test: { requires: ['~pr'] } }));
  const sha = repository.git('rev-parse', 'HEAD');
  repository.git('update-ref', 'refs/pull/7/head', sha);
  const own = { id: 1, clone_url: repository.url };
  const head = { ref: 'topic', sha, repo: { id: 2, clone_url: 'https://git.example.com/fork/app.git' } };
  const pull_request = { id: 7, number: 7, head, base: { ref: 'main', repo: own } };
  const body = JSON.stringify({ action: 'opened', pull_request, repository: own });
  const signature = `sha256=${createHmac('sha256', WEBHOOK_SECRET).update(body).digest('hex')}`;
  const headers = { 'x-github-event': 'pull_request', 'x-hub-signature-256': signature };
  expect((await fetch(`${pawl.server.url}/v4/webhooks`, { method: 'POST', headers, body })).status).toBe(201);
  const [run] = JSON.parse((await pawl.cli('pipeline', 'runs', `${id}`, '--pr', '--json')).stdout);
  const test = await pawl.buildOf(run.id, 'test');
  expect([run.needsApproval, test.statusMessage]).toEqual([true, expect.stringContaining('approval')]);

  const isGiven = async () => {
    for (;;) {
      const { assignment } = await pawl.api.call(runnerApi.claim, {
        body: { runner: 'r2', executor: 'host', waitSeconds: 0 },
      });
      if (!assignment || assignment.spec.buildId === test.id) return assignment !== undefined;
    }
  };
  expect(await isGiven()).toBe(false);
  expect(
    JSON.parse((await pawl.cli('pipeline', 'approve', `${run.id}`, '--json')).stdout).needsApproval,
  ).toBeUndefined();
  expect(await isGiven()).toBe(true);
});

it('shows stages and their status, and skips a disabled job with who and why', async () => {
  const id = await create(
    { a: {}, b: { requires: ['a'] } },
    { stages: { ci: { requires: ['~commit'], jobs: ['a', 'b'], teardown: work } } },
  );
  const jobs = Object.fromEntries(
    (await pawl.api.call(jobApi.ofPipeline, { params: { id } })).map((job) => [job.name, job.id]),
  );
  const [stage] = await pawl.api.call(stageApi.ofPipeline, { params: { id } });
  expect(stage).toMatchObject({ name: 'ci', jobIds: [jobs['a'], jobs['b']], teardown: jobs['stage@ci:teardown'] });
  await pawl.api.call(jobApi.update, {
    params: { id: jobs['b']! },
    body: { state: 'DISABLED', stateChangeMessage: 'flaky' },
  });

  const run = await pawl.start(id);
  await finish((await pawl.buildOf(run.id, 'a')).id);
  expect((await pawl.api.call(runApi.why, { params: { id: run.id, job: 'b' } })).summary).toBe(
    'It is disabled by admin (flaky).',
  );
  expect(await pawl.api.call(stageApi.buildsOfRun, { params: { id: run.id } })).toMatchObject([
    { stageId: stage!.id, status: 'RUNNING' },
  ]);
  await finish((await pawl.buildOf(run.id, 'stage@ci:teardown')).id, 'FAILURE');
  expect(await pawl.api.call(stageApi.builds, { params: { id: stage!.id } })).toMatchObject([
    { eventId: run.id, status: 'FAILURE' },
  ]);
});

it('rolls back to the commit and the parameters of an earlier run, also from its recorded plan', async () => {
  const version = (name: string) =>
    file({ ship: { requires: ['~commit'], steps: [{ [name]: 'true' }] } }, { parameters: { region: 'eu' } });
  const { id, repository } = await pawl.createPipeline(version('old'));
  const { stdout, stderr } = await pawl.cli(
    'pipeline',
    'start',
    `${id}`,
    '-p',
    'region=us',
    '-p',
    'regoin=x',
    '--json',
  );
  expect(stderr).toContain('declares no parameter regoin');
  const first = JSON.parse(stdout);
  repository.commit({ 'screwdriver.yaml': version('new') });
  await pawl.start(id);
  for (const recordedPlan of [false, true]) {
    const again = await pawl.api.call(runApi.start, { body: { buildId: first.builds[0].id, recordedPlan } });
    const { steps } = await pawl.buildOf(again.id, 'ship');
    expect(await pawl.api.call(runApi.get, { params: { id: again.id } })).toMatchObject({
      sha: first.sha,
      parentEventId: first.id,
      meta: { parameters: { region: { value: 'us' } } },
    });
    expect(steps?.map(({ name }) => name)).toContain('old');
    expect((await pawl.cli('pipeline', 'stop', `${again.id}`)).stdout).toContain('Aborted event by admin');
  }
});

it('fails a run whose parameters would not fit into an event', async () => {
  const run = await pawl.start(await create({ a: {} }, { parameters: { huge: 'x'.repeat(140_000) } }), 'a');
  expect(await pawl.ended(run.id)).toMatchObject({
    status: 'FAILURE',
    statusMessage: expect.stringContaining('too large'),
  });
});

it('stops the frozen build of a deleted pipeline, so that a run that waited for it ends', async () => {
  const { id: up, repository } = await pawl.createPipeline(file({ a: {} }));
  const down = await create({ b: { requires: [`~sd@${up}:a`], freezeWindows: ['* * ? * *'] } });
  repository.commit({ 'screwdriver.yaml': file({ a: {}, c: { requires: [`~sd@${down}:b`] } }) });
  const { id, eventId } = await started(up, 'a');
  await finish(id);
  await until(async () => (await runsOf(down))[0]?.sha);
  expect((await runsOf(up))[0]?.status).toBe('IN_PROGRESS');
  await pawl.api.call(pipelineApi.remove, { params: { id: down } });
  expect((await pawl.ended(eventId)).status).toBe('SUCCESS');
});
