import { deliveryApi, pipelineApi, runApi, secretApi } from '@pawl/contracts';
import { redeliverEvents, startGitHost, startHttpReceiver, startMailServer, startPawl, until } from '@pawl/testing';
import { createHmac } from 'node:crypto';

const SECRET = 'a secret of twenty-four characters';

// Mail and webhooks go to real servers. Slack and the Git host's API are stand-ins.
let pawl, mail, slack, hooks, host;
let mailboxExists = false;
let wakeSilent;
const silence = new Promise((resolve) => (wakeSilent = resolve));
const countOf = (requests, matches) => requests.filter(matches).length;

beforeAll(async () => {
  let greylisted = false;
  mail = await startMailServer((address) => {
    if (address === 'late@example.com' && !greylisted) return (greylisted = true) && 451;
    return address === 'new@example.com' && !mailboxExists ? 550 : undefined;
  });
  slack = await startHttpReceiver(({ json: { channel } }) => {
    if (channel.startsWith('channel-')) return silence;
    if (channel === 'busy' && countOf(slack.received, ({ json }) => json.channel === 'busy') === 1)
      return { status: 429, headers: { 'retry-after': '2' } };
    return { body: channel === 'private' ? { ok: false, error: 'not_in_channel' } : { ok: true } };
  });
  hooks = await startHttpReceiver();
  host = await startGitHost(({ method, url, json }) => {
    if (url.includes('/hooks')) return { body: [] };
    if (url.includes('/hub/outage/') && json.state === 'pending') return { status: 502 };
    // The first "Waiting" fails, so that newer states overtake it.
    const first = countOf(host.received, (request) => request.url === url) === 1;
    return first && json.state === 'pending'
      ? { status: 502 }
      : { status: method === 'POST' ? 201 : 200, body: { id: 77 } };
  });
  pawl = await startPawl({
    env: {
      PAWL_SMTP_URL: mail.url,
      PAWL_SLACK_API_URL: slack.url,
      PAWL_SLACK_TOKEN: 'main-token',
      PAWL_SLACK_WORKSPACES: '{"partners":"partner-token","silent":"silent-token"}',
      PAWL_GIT_HOSTS: JSON.stringify([
        { kind: 'github', url: host.url, token: 'hub-token', owners: ['hub'] },
        { kind: 'gitlab', url: host.url, token: 'lab-token', owners: ['lab'] },
      ]),
      PAWL_NOTIFY_WEBHOOKS: JSON.stringify([{ name: 'chat', url: hooks.url, secret: SECRET }]),
      PAWL_NOTIFY_RETRY_SECONDS: '0.2,0.2,3600',
    },
  });
});
afterAll(async () => {
  wakeSilent({});
  await pawl.server.stop();
  await Promise.all([mail, slack, hooks, host].map((server) => server.stop()));
});

const logOf = (id, query = {}) => pawl.api.call(deliveryApi.ofPipeline, { params: { id }, query });

/** The pipeline's deliveries, once `count` of this channel exist and none of them waits. */
const settled = (id, channel, count) =>
  until(async () => {
    const deliveries = await logOf(id, { channel, sort: 'ascending' });
    return deliveries.length >= count && deliveries.every(({ state }) => state !== 'pending') && deliveries;
  });

it('lets a receiver that does not answer delay no other, and delivers to it after a crash', async () => {
  // More than one receiver has workers.
  const silent = Array.from({ length: 17 }, (_, n) => `silent:channel-${n}`);
  const settings = JSON.stringify({ slack: [...silent, 'awake'] });
  const { pipelineId: id } = await pawl.run(
    `jobs: { main: { image: x, requires: [~commit], settings: ${settings}, steps: [a: exit 1] } }`,
  );
  await until(async () => (await logOf(id, { state: 'delivered' })).length === 2);
  expect((await logOf(id, { state: 'pending' })).map(({ attempts }) => attempts)).toEqual(silent.map(() => 0));

  await pawl.server.kill();
  wakeSilent({ body: { ok: true } });
  await pawl.server.restart();
  expect((await settled(id, 'slack', 18)).filter(({ state }) => state !== 'delivered')).toEqual([]);
  expect([countOf(slack.received, ({ json }) => json.channel === 'awake'), hooks.received.length]).toEqual([1, 1]);
});

describe('a failed build', () => {
  let id, build;
  beforeAll(async () => {
    let repository;
    ({ id, repository } = await pawl.createPipeline(`
jobs:
  main:
    image: x
    requires: [~commit]
    secrets: [KEY]
    settings:
      email: [team@example.com, late@example.com, new@example.com]
      slack: [builds, busy, private, 'partners:shared', 'nowhere:shared']
    steps:
      - note: meta set notification.slack.message '<@U1> look'
      - test: echo "<b>key</b> $KEY"; exit 3
`));
    repository.commit({}, '<!channel> <script>');
    await pawl.api.call(secretApi.create, {
      body: { pipelineId: id, name: 'KEY', value: 'hunter2-hunter2', allowInPR: false },
    });
    build = (await pawl.ended((await pawl.start(id)).id)).builds.main;
  });

  it('is mailed with its step, the masked end of its log and a link; a refused mail can be sent again', async () => {
    const deliveries = await settled(id, 'email', 3);
    expect(deliveries.map(({ state, attempts }) => [state, attempts])).toEqual([
      ['delivered', 1],
      ['delivered', 2],
      ['failed', 1],
    ]);
    const { text, html } = mail.received[0];
    expect(text).toMatch(/Step "test" \w+ with code 3[^]*<b>key<\/b> \*+\n/);
    expect(text).toContain(`/pipelines/${id}/builds/${build.id}`);
    expect(html).not.toMatch(/<b>|<script>|hunter2/);

    expect((await pawl.cli('notifications', 'list', `${id}`, '--state', 'failed')).stdout).toMatch(
      /new@example.com.* 550/,
    );
    mailboxExists = true;
    expect((await pawl.cli('notifications', 'redeliver', `${deliveries[2].id}`)).code).toBe(0);
    await settled(id, 'email', 3);
    expect((await pawl.cli('notifications', 'show', `${deliveries[2].id}`)).stdout).toMatch(
      /failed[^]*requested again +by user:[^]*delivered/,
    );
    expect(mail.received.flatMap(({ recipients }) => recipients).sort()).toEqual([
      'late@example.com',
      'new@example.com',
      'team@example.com',
    ]);
  });

  it('goes to each Slack workspace, after the pause that Slack asks for', async () => {
    expect((await settled(id, 'slack', 5)).map(({ state, error }) => error ?? state)).toEqual([
      'delivered',
      'delivered',
      'Slack answered not_in_channel: invite the bot to the channel',
      'delivered',
      'No administrator has configured "slack/nowhere"',
    ]);
    const to = (channel) => slack.received.filter(({ json }) => json.channel === channel);
    expect(to('busy')[1].time - to('busy')[0].time).toBeGreaterThanOrEqual(2000);
    expect(['builds', 'shared'].flatMap(to).map(({ headers }) => headers.authorization)).toEqual([
      'Bearer main-token',
      'Bearer partner-token',
    ]);
    expect(to('builds')[0].json.blocks).toMatchObject([
      { elements: [{}, { elements: [{ text: expect.stringMatching(/<b>key<\/b> \*+$/) }] }] },
      { text: { text: '<@U1> look' } },
    ]);
  });

  it('is posted to the webhook with a signature', async () => {
    await settled(id, 'webhook', 1);
    const { headers, bytes, json } = hooks.received.find((request) => request.json.data.build.id === build.id);
    const signed = `${headers['webhook-id']}.${headers['webhook-timestamp']}.${bytes}`;
    expect(headers['webhook-signature']).toBe(`v1,${createHmac('sha256', SECRET).update(signed).digest('base64')}`);
    expect(json).toMatchObject({
      type: 'build.failure',
      data: { build: { job: 'main', failedStep: { name: 'test', code: 3 } } },
    });
  });

  it('is not announced again by a rebuild, nor when every event is delivered a second time', async () => {
    const before = await logOf(id);
    const counts = () => [mail, slack, hooks].map(({ received }) => received.length);
    const [mails, messages, posts] = counts();
    expect((await pawl.cli('audit', 'rebuild')).code).toBe(0);
    await redeliverEvents(pawl.server, 'notifications');
    // Events arrive in order, so the old ones have been seen when this one's is out.
    const { pipelineId } = await pawl.run("jobs: { main: { image: x, requires: [~commit], steps: [a: 'true'] } }");
    await settled(pipelineId, 'webhook', 1);
    expect(await logOf(id)).toEqual(before);
    expect(counts()).toEqual([mails, messages, posts + 1]);
  });
});

it.each([
  ['hub', 'refs/pull/7/head', '/api/v3/repos/hub/app', ['POST /issues/7/comments', 'PATCH /issues/comments/77']],
  [
    'lab',
    'refs/merge-requests/7/head',
    '/api/v4/projects/lab%2Fapp',
    ['POST /merge_requests/7/notes', 'PUT /merge_requests/7/notes/77'],
  ],
])('sets statuses and keeps one comment on a pull request at %s', async (owner, ref, root, comments) => {
  const repository = host.add(`${owner}/app`, {
    'screwdriver.yaml': `
jobs:
  main:
    image: x
    requires: [~pr]
    steps:
      - report: |
          meta set meta.summary.coverage "$(cat coverage)"
          meta set meta.status.lint '{"status":"PENDING","message":"slow"}'
`,
  });
  const { id } = await pawl.api.call(pipelineApi.create, { body: { checkoutUrl: repository.httpUrl } });
  repository.git('checkout', '-q', '--detach');
  let sha;
  for (const [index, coverage] of ['80%', '90%'].entries()) {
    sha = repository.commit({ coverage });
    repository.git('update-ref', ref, sha);
    await pawl.ended((await pawl.api.call(runApi.start, { body: { pipelineId: id, startFrom: '~pr', prNum: 7 } })).id);
    await settled(id, 'comment', index + 1);
  }
  await settled(id, 'commit-status', 8);

  const calls = host.received.filter(({ url }) => url.startsWith(root));
  const written = calls.filter(({ json }) => json?.body);
  expect(written.map(({ method, url }) => `${method} ${url.slice(root.length)}`)).toEqual(comments);
  expect(written[1].json.body).toContain('90%');
  const statuses = calls
    .filter(({ url }) => url.endsWith(sha))
    .map(({ json }) => [json.context ?? json.name, json.state]);
  expect(Object.fromEntries(statuses)).toEqual({
    [`Pawl/${id}/PR:main`]: 'success',
    [`Pawl/${id}/PR:main/lint`]: 'pending',
  });
});

it("sets a build's last status without waiting for the next attempt at an earlier one", async () => {
  const { httpUrl } = host.add('hub/outage', {
    'screwdriver.yaml': 'jobs: { main: { image: x, requires: [~commit], steps: [a: sleep 600] } }',
  });
  const { id } = await pawl.api.call(pipelineApi.create, { body: { checkoutUrl: httpUrl } });
  const run = await pawl.start(id);
  await until(async () =>
    (await logOf(id, { state: 'pending' })).some(({ subject, attempts }) => /^running/.test(subject) && attempts === 3),
  );

  await pawl.api.call(runApi.stop, { params: { id: run.id } });

  const deliveries = await settled(id, 'commit-status', 3);
  expect(deliveries.map(({ subject, state }) => `${subject.split(' ')[0]} ${state}`).sort()).toEqual([
    'canceled delivered',
    'pending superseded',
    'running superseded',
  ]);
});

it('marks a commit whose file does not compile, until it does', async () => {
  const repository = host.add('hub/broken', {
    'screwdriver.yaml': 'jobs: { main: { requires: [~commit], template: late/tool } }',
  });
  const { id } = await pawl.api.call(pipelineApi.create, { body: { checkoutUrl: repository.httpUrl } });
  const verdicts = () =>
    host.received.filter(({ json }) => json?.context === `Pawl/${id}/configuration`).map(({ json }) => json);
  await pawl.start(id);
  expect(await until(() => verdicts()[0])).toMatchObject({
    state: 'failure',
    description: expect.stringContaining('late/tool'),
  });

  await pawl.run({
    'screwdriver.yaml': 'jobs: { main: { image: x, requires: [~commit], steps: [a: template-publish] } }',
    'sd-template.yaml':
      "{ name: late/tool, version: '1.0', description: x, maintainer: a@example.com, config: { image: x, steps: [a: 'true'] } }",
  });
  await pawl.start(id);
  expect(await until(() => verdicts()[1])).toMatchObject({ state: 'success' });
});
