import examples from '@octokit/webhooks-examples';
import { NO_COMMIT, pipelineApi, runApi, secretApi, sourceApi } from '@pawl/contracts';
import { runCommand, startGitHost, startPawl, until } from '@pawl/testing';
import { createHmac, randomUUID } from 'node:crypto';

const SHARED_SECRET = 'the secret of an organization';
const job = (requires, command = 'true', more = '') =>
  `{ image: x, requires: [${requires}], steps: [do: '${command}']${more} }`;

let host, pawl;
const hooks = new Map();
/** Holds up the next request that writes a webhook. */
let delayWrite;
beforeAll(async () => {
  // A stand-in for GitHub's API, which keeps one webhook for each repository.
  host = await startGitHost(async ({ method, url, json }) => {
    if (method !== 'GET') await delayWrite?.();
    const name = /repos\/(.*)\/hooks/.exec(url)?.[1];
    if (name && method === 'DELETE') hooks.delete(name);
    else if (name && method !== 'GET') hooks.set(name, { id: 1, ...json });
    return { body: hooks.has(name) ? [hooks.get(name)] : [] };
  });
  const env = {
    PAWL_GIT_HOSTS: JSON.stringify([{ kind: 'github', url: host.url, token: 'host-token', owners: ['managed'] }]),
    PAWL_WEBHOOK_SECRET: SHARED_SECRET,
    PAWL_MIN_POLL_SECONDS: '1',
  };
  pawl = await startPawl({ env });
});
afterAll(async () => {
  await pawl.server.stop();
  await host.stop();
});

async function create(name, yaml, files = {}) {
  const repository = host.add(name, { 'screwdriver.yaml': yaml, ...files });
  const { id } = await pawl.api.call(pipelineApi.create, { body: { checkoutUrl: repository.httpUrl } });
  return { id, repository, webhook: (await pawl.api.call(sourceApi.get, { params: { id } })).webhook };
}

/** One of GitHub's published payloads, about a repository of this test. */
function payloadOf(event, action, { httpUrl }, changes = {}) {
  const payload = structuredClone(
    examples.find(({ name }) => name === event).examples.find((each) => each.action === action),
  );
  Object.assign(payload.repository, {
    clone_url: httpUrl,
    html_url: httpUrl.slice(0, -4),
    ssh_url: '',
    default_branch: 'main',
  });
  return { ...payload, ...changes };
}
const pushOf = (repository, ref, before, after) => payloadOf('push', undefined, repository, { ref, before, after });

async function post(url, headers, body) {
  const response = await fetch(new URL(new URL(url).pathname + new URL(url).search, pawl.server.url), {
    method: 'POST',
    headers: { 'content-type': 'application/json', ...headers },
    body,
  });
  const answer = await response.json();
  return { status: response.status, ...answer, runIds: answer.pipelines?.flatMap(({ runIds }) => runIds) };
}

function send({ url, secret }, event, payload, body = JSON.stringify(payload, null, 1)) {
  const signature = `sha256=${createHmac('sha256', secret).update(body).digest('hex')}`;
  return post(
    url,
    { 'x-github-event': event, 'x-github-delivery': randomUUID(), 'x-hub-signature-256': signature },
    body,
  );
}

async function outcome(delivery) {
  const run = await pawl.ended((await delivery).runIds[0]);
  const logs = await Promise.all(
    Object.entries(run.builds).map(async ([name, { id }]) => [name, (await pawl.log(id, 'do')).at(-1)]),
  );
  return { ...run, logs: Object.fromEntries(logs) };
}
const runsOf = (id) => pawl.api.call(runApi.ofPipeline, { params: { id } });

it('builds a push once, however often and through whichever webhook it is delivered', async () => {
  const { id, repository, webhook } = await create('org/push', `jobs: { main: ${job('~commit', 'cat file')} }`);
  const before = repository.git('rev-parse', 'HEAD');
  const sha = repository.commit({ file: 'pushed' });
  repository.commit({ file: 'later' });
  const payload = pushOf(repository, 'refs/heads/main', before, sha);
  const deliveries = await Promise.all([1, 2, 3].map(() => send(webhook, 'push', payload)));
  expect(deliveries.map(({ status }) => status).sort()).toEqual([200, 200, 201]);
  const shared = { url: `${pawl.server.url}/v4/webhooks`, secret: SHARED_SECRET };
  expect((await send(shared, 'push', { ...payload, installation: {} })).pipelines).toMatchObject([
    { pipelineId: id, runIds: [] },
  ]);
  expect(await outcome(deliveries.find(({ status }) => status === 201))).toMatchObject({
    sha,
    status: 'SUCCESS',
    logs: { main: 'pushed' },
  });
  expect(await runsOf(id)).toHaveLength(1);
});

it('refuses what is not signed with the right secret, and names what is malformed', async () => {
  const yaml = `jobs: { main: ${job('~commit')} }`;
  const [mine, theirs] = await Promise.all([create('org/mine', yaml), create('org/theirs', yaml)]);
  const payload = pushOf(theirs.repository, 'refs/heads/main', NO_COMMIT, 'a'.repeat(40));
  expect((await send({ ...theirs.webhook, secret: mine.webhook.secret }, 'push', payload)).status).toBe(401);
  expect(await send(mine.webhook, 'push', payload)).toMatchObject({ status: 200, pipelines: [] });
  expect((await post(theirs.webhook.url, { 'x-github-event': 'push' }, JSON.stringify(payload))).status).toBe(401);
  expect(await post(theirs.webhook.url, {}, '')).toMatchObject({
    status: 400,
    message: expect.stringContaining('X-GitHub-Event'),
  });
  for (const body of [
    '',
    '{',
    'null',
    JSON.stringify({ ...payload, after: '--all' }),
    JSON.stringify({ ...payload, ref: 'refs/heads/a:b' }),
  ])
    expect((await send(theirs.webhook, 'push', undefined, body)).status).toBe(400);
  expect((await send(theirs.webhook, 'ping', payloadOf('ping', undefined, theirs.repository))).status).toBe(200);
  await pawl.api.call(sourceApi.rotateWebhookSecret, { params: { id: theirs.id } });
  expect((await send(theirs.webhook, 'push', payload)).status).toBe(401);
  expect(await runsOf(theirs.id)).toEqual([]);
});

it('builds other branches, tags and releases that a job asks for, and says why not otherwise', async () => {
  const { id, repository, webhook } = await create(
    'org/refs',
    `jobs:
  topic: ${job('"~commit:/^topic/"', 'git branch --show-current')}
  tag: ${job('~tag', 'echo $(meta get sd.tag.name) $(cat file)')}
  release: ${job('~release', 'meta get sd.release.author')}`,
  );
  const head = repository.git('rev-parse', 'HEAD');
  const branch = 'topic/$(false);x';
  repository.git('checkout', '-qb', branch);
  const sha = repository.commit({ file: 'tagged' });
  repository.git('tag', '-am', 'first', '0.0.1');
  const release = payloadOf('release', 'published', repository);
  const runs = await Promise.all([
    outcome(send(webhook, 'push', pushOf(repository, `refs/heads/${branch}`, NO_COMMIT, sha))),
    outcome(
      send(webhook, 'push', pushOf(repository, 'refs/tags/0.0.1', NO_COMMIT, repository.git('rev-parse', '0.0.1'))),
    ),
    outcome(send(webhook, 'release', release)),
  ]);
  expect(runs.map((run) => [run.sha, run.logs])).toEqual([
    [sha, { topic: branch }],
    [sha, { tag: '0.0.1 tagged' }],
    [sha, { release: release.release.author.login }],
  ]);
  await send(webhook, 'push', pushOf(repository, 'refs/heads/quiet', NO_COMMIT, head));
  expect((await pawl.cli('source', 'events', `${id}`)).stdout).toMatch(
    /Branch quiet created by \S+ +No job requires ~commit:quiet/,
  );
});

it('starts only the jobs whose files a push changes, and none for [skip ci]', async () => {
  const { repository, webhook } = await create(
    'org/paths',
    `jobs: { a: ${job('~commit', 'true', ', sourcePaths: [a/]')}, b: ${job('~commit', 'true', ', sourcePaths: [b/]')} }`,
  );
  const shas = [
    repository.git('rev-parse', 'HEAD'),
    repository.commit({ 'b/file': '' }),
    repository.commit({ 'a/file': '' }, 'docs [skip ci]'),
  ];
  const runs = await Promise.all(
    [0, 1].map((n) => outcome(send(webhook, 'push', pushOf(repository, 'refs/heads/main', shas[n], shas[n + 1])))),
  );
  expect(runs.map(({ builds }) => Object.keys(builds))).toEqual([['b'], []]);
});

it('builds the merge of a pull request, stops it for a newer commit, and runs ~pr-closed on the base', async () => {
  const { id, repository, webhook } = await create(
    'org/pulls',
    `annotations: { screwdriver.cd/restrictPR: fork }
jobs:
  check: ${job('~pr', '. ./script')}
  closed: ${job('~pr-closed', 'echo $(meta get sd.pr.number) $(meta get sd.pr.merged) $(ls) ${#KEY}', ', secrets: [KEY]')}`,
  );
  const start = repository.git('rev-parse', 'HEAD');
  const pullRequest = (action, script, change = () => undefined) => {
    repository.git('checkout', '-q', '--detach', start);
    const sha = repository.commit({ script });
    repository.git('update-ref', 'refs/pull/2/head', sha);
    repository.git('checkout', '-q', 'main');
    const payload = payloadOf('pull_request', action, repository);
    payload.pull_request.head.sha = sha;
    payload.pull_request.base.ref = 'main';
    change(payload.pull_request);
    return send(webhook, 'pull_request', payload);
  };
  repository.commit({ base: 'from the base' });

  const [slow] = (await pullRequest('opened', 'sleep 600')).runIds;
  await until(async () => Object.values(await pawl.builds(slow))[0]?.status === 'RUNNING');
  const newer = await outcome(pullRequest('synchronize', 'echo "$SD_PULL_REQUEST $(cat base)"'));
  expect(Object.values(newer.logs)).toEqual(['2 from the base']);
  expect((await pawl.ended(slow)).status).toBe('ABORTED');

  const forked = await pullRequest('reopened', 'true', ({ head }) => (head.repo.id += 1));
  expect(forked.pipelines).toMatchObject([{ runIds: [], reason: 'screwdriver.cd/restrictPR is "fork"' }]);

  // It builds the base branch, so it gets the secrets that pull requests do not, and the list says so.
  await pawl.api.call(secretApi.create, {
    body: { pipelineId: id, name: 'KEY', value: '123456789', allowInPR: false },
  });
  const closed = await outcome(pullRequest('closed', 'true'));
  expect(Object.values(closed.logs)).toEqual(['2 false base screwdriver.yaml 9']);
  expect(await pawl.api.call(secretApi.ofBuild, { params: Object.values(closed.builds)[0] })).toMatchObject([
    { name: 'KEY' },
  ]);
});

it('takes the webhooks of GitLab and Gitea', async () => {
  const { repository, webhook } = await create('group/sub/app', `jobs: { main: ${job('~commit')} }`);
  const [before, first, second] = [repository.git('rev-parse', 'HEAD'), repository.commit({}), repository.commit({})];
  const ref = 'refs/heads/main';
  const gitlab = JSON.stringify({
    object_kind: 'push',
    ref,
    before,
    after: first,
    project: { git_ssh_url: 'git@127.0.0.1:group/sub/app.git' },
  });
  const gitea = JSON.stringify({ ref, before: first, after: second, repository: { clone_url: repository.httpUrl } });
  const signature = createHmac('sha256', webhook.secret).update(gitea).digest('hex');
  const runs = await Promise.all([
    outcome(post(webhook.url, { 'x-gitlab-event': 'Push Hook', 'x-gitlab-token': webhook.secret }, gitlab)),
    outcome(post(webhook.url, { 'x-gitea-event': 'push', 'x-gitea-signature': signature }, gitea)),
  ]);
  expect(runs.map(({ sha }) => sha)).toEqual([first, second]);
});

it('registers its webhook at its own and a subscribed repository, hears from both, and takes it away again', async () => {
  const library = host.add('managed/library', {});
  const { id, repository, webhook } = await create(
    'managed/app',
    `subscribe: { scmUrls: [{ "${library.httpUrl}": ["~commit"] }] }\njobs: { main: ${job('~subscribe')} }`,
  );
  await until(() => hooks.size === 2);
  const { config } = hooks.get('managed/library');
  expect(config).toEqual({ url: webhook.url, secret: webhook.secret, content_type: 'json' });
  const sha = library.git('rev-parse', 'HEAD');
  expect((await send(config, 'push', pushOf(library, 'refs/heads/other', NO_COMMIT, sha))).runIds).toEqual([]);
  expect(await outcome(send(config, 'push', pushOf(library, 'refs/heads/main', NO_COMMIT, sha)))).toMatchObject({
    sha: repository.git('rev-parse', 'HEAD'),
    builds: { main: { status: 'SUCCESS' } },
  });
  await pawl.api.call(pipelineApi.remove, { params: { id } });
  await until(() => hooks.size === 0);
});

it('leaves the new secret at the host when a slow registration arrives after that of a rotation', async () => {
  let arrive;
  delayWrite = () => {
    delayWrite = undefined;
    return new Promise((resolve) => (arrive = resolve));
  };
  const { id } = await create('managed/slow', `jobs: { main: ${job('~commit')} }`);
  await until(() => arrive);
  const { webhook } = await pawl.api.call(sourceApi.rotateWebhookSecret, { params: { id } });
  const first = await until(() => hooks.get('managed/slow'));
  expect(first.config.secret).toBe(webhook.secret);

  arrive();

  await until(() => hooks.get('managed/slow') !== first && hooks.get('managed/slow').config.secret === webhook.secret);
});

it('polls and builds a private repository, whose password reaches no build and no log', async () => {
  const password = `s3cret-${randomUUID()}`;
  const repository = host.add(
    'org/private',
    { 'screwdriver.yaml': `jobs: { main: ${job('~commit', 'env; cat .git/config file')} }` },
    password,
  );
  expect((await pawl.cli('pipeline', 'create', repository.httpUrl)).stderr).toContain('it asks for a credential');
  const created = await runCommand('pawl', ['pipeline', 'create', repository.httpUrl, '--password-stdin', '--json'], {
    env: { PAWL_URL: pawl.server.url, PAWL_TOKEN: pawl.adminToken },
    input: `${password}\n`,
  });
  const { id, scmRepo } = JSON.parse(created.stdout);
  expect(scmRepo.private).toBe(true);
  const params = { id };
  await expect(
    pawl.api.call(sourceApi.setCredential, { params, body: { kind: 'password', password: 'wrong' } }),
  ).rejects.toThrow('does not accept');

  expect((await pawl.cli('source', 'poll', `${id}`, '1')).code).toBe(0);
  const sha = repository.commit({ file: 'polled' });
  const run = await pawl.ended((await until(async () => (await runsOf(id))[0])).id);
  const log = await pawl.log(run.builds.main.id, 'do');
  expect([run.sha, log.at(-1)]).toEqual([sha, 'polled']);
  const shown = await pawl.cli('source', 'show', `${id}`);
  expect(shown.stdout).toMatch(/Credential +password/);
  expect([log, shown.stdout, pawl.server.output()].join()).not.toContain(password);

  await pawl.api.call(sourceApi.removeCredential, { params });
  expect(await until(async () => (await pawl.api.call(sourceApi.get, { params })).polling.problem)).toContain(
    'it asks for a credential',
  );
  expect(await runsOf(id)).toHaveLength(1);
  await pawl.api.call(sourceApi.setPolling, { params, body: { seconds: 0 } });
});
