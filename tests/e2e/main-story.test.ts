import { buildApi, jobApi, jobTemplateApi, pipelineApi, runApi } from '@pawl/contracts';
import { startMailServer, startPawl, until } from '@pawl/testing';

const templateRepository = {
  'sd-template.yaml': `
name: platform/node
version: '1.0'
description: Builds and tests
maintainer: platform@example.com
config:
  image: node:20
  steps:
    - build: echo building
    - test: echo "testing with $PREPARED"
`,
  'screwdriver.yaml': `
jobs:
  publish:
    image: node:20
    requires: [~commit]
    steps:
      - validate: template-validate
      - publish: template-publish
      - tag: template-tag --name platform/node --tag stable
`,
};

const application = (last) => `
shared:
  image: node:20
  settings:
    email: team@example.com
jobs:
  main:
    requires: [~commit]
    template: platform/node@stable
    steps:
      - pretest: PREPARED=$(cat fixture.txt)
  a: { requires: [main], steps: [set: meta set from.a one] }
  b: { requires: [main], steps: [set: meta set from.b two] }
  join:
    requires: [a, b]
    steps:
      - read: echo "$(meta get from.a) $(meta get from.b)"
      - last: ${last}
`;

let mail, pawl;
beforeAll(async () => {
  mail = await startMailServer();
  pawl = await startPawl({ env: { PAWL_SMTP_URL: mail.url } });
});
afterAll(async () => {
  await pawl.server.stop();
  await mail.stop();
});

it('publishes a template, runs it in a fork and a join, mails a failure once, and answers the same after a rebuild', async () => {
  expect((await pawl.run(templateRepository)).status).toBe('SUCCESS');

  const { id, repository } = await pawl.createPipeline({
    'screwdriver.yaml': application('exit 0'),
    'fixture.txt': 'the checkout',
  });
  const passed = await pawl.ended((await pawl.start(id)).id);
  const { main, a, b, join } = passed.builds;
  expect(passed.status).toBe('SUCCESS');
  expect(main.steps.map(({ name }) => name).filter((name) => !name.startsWith('sd-'))).toEqual([
    'build',
    'pretest',
    'test',
  ]);
  expect(await pawl.log(main.id, 'test')).toContain('testing with the checkout');
  expect(await pawl.log(join.id, 'read')).toContain('one two');
  expect(join.parentBuildId.toSorted()).toEqual([a.id, b.id].toSorted());

  const sha = repository.commit({ 'screwdriver.yaml': application('exit 3') });
  const failed = await pawl.ended((await pawl.start(id)).id);
  expect(failed).toMatchObject({
    sha,
    status: 'FAILURE',
    builds: { a: { status: 'SUCCESS' }, join: { status: 'FAILURE' } },
  });
  const message = await until(() => mail.received[0]);
  expect(message).toMatchObject({ recipients: ['team@example.com'], subject: expect.stringMatching(/FAILURE.*join/) });

  const answers = () =>
    Promise.all([
      pawl.api.call(pipelineApi.list, {}),
      ...[jobApi.ofPipeline, runApi.ofPipeline, buildApi.ofPipeline].map((endpoint) =>
        pawl.api.call(endpoint, { params: { id } }),
      ),
      ...[jobTemplateApi.versions, jobTemplateApi.tags].map((endpoint) =>
        pawl.api.call(endpoint, { params: { name: 'platform/node' } }),
      ),
      pawl.cli('pipeline', 'logs', `${join.id}`),
    ]);
  const before = await answers();
  expect(await pawl.cli('audit', 'rebuild', '--check')).toMatchObject({ code: 0 });
  expect((await pawl.cli('audit', 'rebuild')).stdout).toMatch(/^workflow: rebuilt from \d\d+ events$/m);
  expect(await answers()).toEqual(before);

  repository.commit({ 'screwdriver.yaml': application('exit 0') });
  expect((await pawl.ended((await pawl.start(id)).id)).status).toBe('SUCCESS');
  await until(() => mail.received[1]);
  expect(mail.received.map(({ subject }) => subject.split(':')[0])).toEqual(['FAILURE', 'FIXED']);
});

it('shows a broken file as a failed run with its diagnostics', async () => {
  const { id } = await pawl.createPipeline('jobs:\n  main: [\n');
  const { code, stdout } = await pawl.cli('pipeline', 'start', `${id}`, '--wait');
  expect([code, stdout]).toEqual([1, expect.stringMatching(/FAILURE\nscrewdriver\.yaml:\d+:\d+: error: /)]);
});

it("gives a build none of the server's environment", async () => {
  const { builds } = await pawl.run('jobs: { main: { image: x, requires: [~commit], steps: [env: env] } }');
  const log = (await pawl.log(builds.main.id, 'env')).join('\n');
  expect(log).toContain(`SD_BUILD_ID=${builds.main.id}`);
  expect(log).not.toMatch(/PAWL_(ADMIN_TOKEN|SMTP_URL|SECRET)/);
});

it('streams a log while its step runs, and tears down after a stop', async () => {
  const { id } = await pawl.createPipeline(
    'jobs: { main: { image: x, requires: [~commit], steps: [wait: echo up; sleep 600, teardown-x: echo down] } }',
  );
  const run = await pawl.start(id);
  const main = await pawl.buildOf(run.id, 'main');
  await until(async () => (await pawl.log(main.id, 'wait')).includes('up'));
  expect(await pawl.api.call(runApi.stop, { params: { id: run.id } })).toMatchObject({ status: 'ABORTED' });
  await until(async () => (await pawl.log(main.id, 'teardown-x')).includes('down'));
});

it('names an unreachable repository in one sentence', async () => {
  for (const url of ['file:///nowhere/repo.git', 'http://127.0.0.1:1/org/repo.git#main']) {
    expect(await pawl.cli('pipeline', 'create', url)).toMatchObject({
      code: 1,
      stderr: expect.stringMatching(/^pawl: The repository \S+ cannot be read: .*\.\n$/),
    });
  }
});

it('lets nobody in without a valid token', async () => {
  for (const token of ['', 'wrong', 'a.b.c']) {
    await expect(pawl.api.withToken(token).call(pipelineApi.list, {})).rejects.toMatchObject({ statusCode: 401 });
  }
});
