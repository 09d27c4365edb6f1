import {
  authApi,
  buildApi,
  jobApi,
  pipelineApi,
  pipelineTokenApi,
  roleApi,
  runApi,
  secretApi,
  tokenApi,
  userApi,
} from '@pawl/contracts';
import {
  CookieClient,
  type IdentityProvider,
  startIdentityProvider,
  startPawl,
  type TestPawl,
  until,
} from '@pawl/testing';

let pawl: TestPawl;
let provider: IdentityProvider;

beforeAll(async () => {
  provider = await startIdentityProvider();
  pawl = await startPawl({ env: provider.env });
  await provider.register(pawl.server.url);
});
afterAll(() => Promise.all([pawl.server.stop(), provider.stop()]));

const job = (step = 'true', more = '') =>
  `jobs:\n  main:\n    image: none\n    requires: [~commit]\n${more}    steps:\n      - show: ${JSON.stringify(step)}\n`;
const newBrowser = () => new CookieClient(pawl.server.url);
const whoIs = async (browser) => (await browser.json('/v4/auth/me')).username;
const statusOf = (call) => call.then(() => 200).catch((error) => error.statusCode);
// Several requests at once, so that every gateway of a cluster is asked.
const statusesWith = async (token) => {
  const calls = Array.from({ length: 6 }, () => pawl.api.withToken(token).call(pipelineApi.list, {}));
  return [...new Set(await Promise.all(calls.map(statusOf)))];
};
const jwtOf = async (token) => (await pawl.api.withToken(token).call(authApi.token, {})).token;

describe('tokens', () => {
  it('ends the JWTs and sessions made from a token as soon as it is revoked', async () => {
    const user = await pawl.asUser('revoker');
    const { id, value } = await user.call(tokenApi.create, { body: { name: 'laptop' } });
    const jwt = await jwtOf(await jwtOf(value));
    const browser = newBrowser();
    await browser.post('/v4/auth/session', { token: value });
    expect([await statusesWith(value), await statusesWith(jwt), await whoIs(browser)]).toEqual([
      [200],
      [200],
      'revoker',
    ]);

    await user.call(tokenApi.revoke, { params: { id } });
    expect([await statusesWith(value), await statusesWith(jwt), await whoIs(browser)]).toEqual([
      [401],
      [401],
      undefined,
    ]);
  });

  it("gives a JWT its user's rights of today", async () => {
    const jwt = await jwtOf(await pawl.userToken('demoted', { role: 'admin' }));
    const listUsers = () => statusOf(pawl.api.withToken(jwt).call(userApi.list, {}));
    expect(await listUsers()).toBe(200);
    await pawl.api.call(userApi.update, { params: { username: 'demoted' }, body: { role: 'member' } });
    expect(await listUsers()).toBe(403);
    await pawl.api.call(userApi.update, { params: { username: 'demoted' }, body: { disabled: true } });
    expect(await listUsers()).toBe(401);
  });

  it('refuses a token after its time', async () => {
    let expiresAt;
    // On a busy machine the time may have passed before the request arrives.
    const { value } = await until(() => {
      expiresAt = new Date(Date.now() + 2000).toISOString();
      return pawl.api
        .call(tokenApi.create, { body: { name: 'brief', expiresAt } })
        .catch((error) => (error.message.includes('in the future') ? false : Promise.reject(error)));
    });
    await until(async () => (await statusesWith(value)).includes(401));
    expect(Date.now()).toBeGreaterThanOrEqual(Date.parse(expiresAt));
  });

  it("ends a pipeline's tokens with the pipeline", async () => {
    const { id } = await pawl.createPipeline(job());
    const { value } = await pawl.api.call(pipelineTokenApi.create, { params: { id }, body: { name: 'ci' } });
    expect(await statusesWith(value)).toEqual([200]);
    await pawl.api.call(pipelineApi.remove, { params: { id } });
    expect(await statusesWith(value)).toEqual([401]);
  });
});

describe('sessions', () => {
  it('takes changes by cookie only from its own pages', async () => {
    const browser = newBrowser();
    const signedIn = await browser.post('/v4/auth/session', { token: await pawl.userToken('browsing') });
    expect(signedIn.headers.get('set-cookie')).toMatch(/HttpOnly; SameSite=Lax/);
    const create = async (headers) => (await browser.post('/v4/tokens', { name: 'by cookie' }, headers)).status;
    expect(await create({ origin: 'http://127.0.0.1:1' })).toBe(403);
    expect(await create({ origin: 'null' })).toBe(403);
    expect(await create({ 'sec-fetch-site': 'same-site' })).toBe(403);
    expect(await create({})).toBe(201);
  });

  it('lets no other site sign a browser in', async () => {
    const answer = await newBrowser().post(
      '/v4/auth/session',
      { token: pawl.adminToken },
      { origin: 'https://other.example' },
    );
    expect([answer.status, answer.headers.get('set-cookie')]).toEqual([403, null]);
  });

  it('ends a session and its JWTs at sign-out, and not the token that opened it', async () => {
    const token = await pawl.userToken('leaving');
    const browser = newBrowser();
    await browser.post('/v4/auth/session', { token });
    const { token: jwt } = await browser.json<{ token: string }>('/v4/auth/token');
    expect((await newBrowser().post('/v4/auth/session', { token: jwt })).status).toBe(401);
    await browser.post('/v4/auth/logout');
    expect([await whoIs(browser), await statusesWith(jwt), await statusesWith(token)]).toEqual([
      undefined,
      [401],
      [200],
    ]);
  });

  it('lets one browser in by a sign-in link, which is no token', async () => {
    const { url } = await pawl.api.call(authApi.createLink, { body: { redirect: '/pipelines/1?tab=runs' } });
    expect(await statusesWith(url.split('/').at(-1))).toEqual([401]);
    await fetch(url, { method: 'HEAD', redirect: 'manual' });
    const browsers = [newBrowser(), newBrowser(), newBrowser()];
    const answers = await Promise.all(browsers.map((browser) => browser.fetch(url)));
    expect(answers.map(({ status }) => status).sort()).toEqual([302, 401, 401]);
    const winner = answers.findIndex(({ status }) => status === 302);
    expect(answers[winner]?.headers.get('location')).toBe('/pipelines/1?tab=runs');
    expect(await whoIs(browsers[winner])).toBe('admin');
  });

  it.each(['https://other.example', '//other.example', '/\\other.example', '/\t/other.example'])(
    'makes no link that leads to %j',
    (redirect) => expect(pawl.api.call(authApi.createLink, { body: { redirect } })).rejects.toThrow('"redirect"'),
  );

  it('lets no guest in unless that is turned on', async () => {
    expect((await newBrowser().fetch('/v4/auth/login/guest')).status).toBe(403);
  });
});

describe('OpenID Connect', () => {
  /** Fills in the provider's forms, and gives the address at Pawl to which it sends the browser back. */
  async function visitProvider(browser: CookieClient, login: string): Promise<string> {
    let response = await browser.fetch('/v4/auth/login/oidc?redirect=/pipelines');
    for (;;) {
      if (!response.headers.has('location')) throw new Error(await response.text());
      const next = new URL(response.headers.get('location') ?? '', response.url).href;
      if (next.startsWith(`${pawl.server.url}/`)) return next;
      response = await browser.fetch(next);
      const prompt = response.status === 200 && /name="prompt" value="(\w+)"/.exec(await response.text())?.[1];
      if (prompt)
        response = await browser.fetch(next, {
          method: 'POST',
          body: new URLSearchParams({ prompt, login, password: 'any' }),
        });
    }
  }

  async function signIn(login) {
    const browser = newBrowser();
    const { status, headers } = await browser.fetch(await visitProvider(browser, login));
    return { status, location: headers.get('location'), ...(await browser.json<object>('/v4/auth/me')) };
  }

  it('makes a newcomer a limited user, and knows them the next time', async () => {
    const expected = { status: 302, location: '/pipelines', username: 'newcomer', role: 'limited' };
    expect(await signIn('Newcomer')).toMatchObject(expected);
    expect(await signIn('Newcomer')).toMatchObject(expected);
  });

  it('opens an existing user by its verified address, never by its name', async () => {
    await pawl.api.call(userApi.create, { body: { username: 'chief', role: 'admin', email: 'chief@example.com' } });
    for (const login of ['chief', 'chief:chief@example.com?', 'admin'])
      expect(await signIn(login)).toMatchObject({ status: 403, kind: 'anonymous' });
    expect(await signIn('other-name:chief@example.com')).toMatchObject({ username: 'chief', role: 'admin' });
  });

  it('takes an answer only from the browser that asked', async () => {
    const callback = await visitProvider(newBrowser(), 'elsewhere');
    const other = newBrowser();
    await other.fetch('/v4/auth/login/oidc');
    expect([(await other.fetch(callback)).status, await whoIs(other)]).toEqual([401, undefined]);
  });
});

describe('pipelines', () => {
  it('shows a private pipeline only to those with a role, in lists and badges too', async () => {
    const { id } = await pawl.createPipeline(job(), { private: true });
    await pawl.ended((await pawl.start(id)).id);
    const user = await pawl.asUser('outsider');
    const listed = async () => (await user.call(pipelineApi.list, { query: { 'ids[]': [id] } })).length;
    const badge = async () => (await fetch(`${pawl.server.url}/v4/pipelines/${id}/badge`)).text();
    expect(await listed()).toBe(0);
    expect(await badge()).toContain('aria-label="pipeline: unknown"');

    const params = { id, username: 'outsider' };
    await pawl.api.call(roleApi.grant, { params, body: { role: 'read' } });
    expect(await listed()).toBe(1);
    await pawl.api.call(roleApi.revoke, { params });
    expect(await listed()).toBe(0);

    await pawl.api.call(pipelineApi.update, { params: { id }, body: { settings: { public: true } } });
    expect(await listed()).toBe(1);
    expect(await badge()).toContain(': 1 success"');
  });

  it('shows the past by the rights of today', async () => {
    const { id } = await pawl.createPipeline(job());
    const headers = { authorization: `Bearer ${await pawl.userToken('former', { pipelines: { [id]: 'read' } })}` };
    const asOf = new Date().toISOString();
    const seen = async () => {
      const one = await fetch(`${pawl.server.url}/v4/pipelines/${id}?asOf=${asOf}`, { headers });
      const list = await fetch(`${pawl.server.url}/v4/pipelines?ids[]=${id}&asOf=${asOf}`, { headers });
      return [one.status, ((await list.json()) as unknown[]).length];
    };
    await pawl.api.call(pipelineApi.update, { params: { id }, body: { private: true } });
    expect(await seen()).toEqual([200, 1]);
    await pawl.api.call(roleApi.revoke, { params: { id, username: 'former' } });
    expect(await seen()).toEqual([403, 0]);
  });

  it('keeps who disabled a job and why, and the job stays so in a new plan', async () => {
    const { id, repository } = await pawl.createPipeline(job());
    const jobs = () => pawl.api.call(jobApi.ofPipeline, { params: { id } });
    const user = await pawl.asUser('pauser', { pipelines: { [id]: 'push' } });
    await user.call(jobApi.update, {
      params: (await jobs())[0]!,
      body: { state: 'DISABLED', stateChangeMessage: 'flaky' },
    });
    const sha = repository.commit({ 'screwdriver.yaml': job('echo changed') });
    await user.call(pipelineApi.sync, { params: { id } });
    expect(await jobs()).toMatchObject([
      { sha, state: 'DISABLED', stateChanger: 'pauser', stateChangeMessage: 'flaky' },
    ]);
  });

  it("lists a pull request's jobs, and reads them again on request", async () => {
    const file = (name) => ({ 'screwdriver.yaml': `jobs: {${name}: {image: none, requires: [~pr], steps: [a: ls]}}` });
    const { id, repository } = await pawl.createPipeline(file('main'));
    const prJobs = () => pawl.api.call(jobApi.ofPipeline, { params: { id }, query: { type: 'pr' } });
    repository.git('switch', '--quiet', '--create', 'topic');
    repository.git('update-ref', 'refs/pull/7/head', repository.commit({}));
    await pawl.ended((await pawl.api.call(runApi.start, { body: { pipelineId: id, startFrom: '~pr', prNum: 7 } })).id);
    expect(await prJobs()).toMatchObject([{ name: 'PR-7:main', prParentJobId: expect.any(Number) }]);

    repository.git('update-ref', 'refs/pull/7/head', repository.commit(file('renamed')));
    await pawl.api.call(pipelineApi.syncPullRequests, { params: { id } });
    expect(await prJobs()).toMatchObject([{ name: 'PR-7:renamed' }]);
  });

  it('follows another branch, unless a pipeline does already', async () => {
    const { id, repository } = await pawl.createPipeline(job());
    repository.git('branch', 'next');
    const checkoutUrl = `${repository.url}#next`;
    const moved = await pawl.api.call(pipelineApi.update, { params: { id }, body: { checkoutUrl } });
    expect(moved.scmRepo.branch).toBe('next');
    const other = await pawl.api.call(pipelineApi.create, { body: { checkoutUrl: repository.checkoutUrl } });
    expect(await statusOf(pawl.api.call(pipelineApi.update, { params: other, body: { checkoutUrl } }))).toBe(409);
  });
});

describe('secrets', () => {
  it('gives a job the secrets that it lists, and masks them and its token in the log', async () => {
    const step = 'echo "${#KEY} $KEY [$UNLISTED]"; echo "$PEM"; echo "$SD_TOKEN"; printf %s "$KEY" | base64';
    const { id } = await pawl.createPipeline(job(step, '    secrets: [KEY, PEM]\n'));
    const values = { KEY: "it's $(a) secret!!", PEM: 'first line\nsecond line\n', UNLISTED: 'not for main' };
    for (const [name, value] of Object.entries(values))
      await pawl.api.call(secretApi.create, { body: { pipelineId: id, name, value, allowInPR: false } });

    const buildId = (await pawl.ended((await pawl.start(id)).id)).builds['main']!.id;
    expect((await pawl.log(buildId, 'show')).slice(1)).toEqual(['18 *** []', '***', '***', '', '***', '***']);
    const build = await pawl.api.call(buildApi.get, { params: { id: buildId } });
    expect(JSON.stringify(build) + pawl.server.output()).not.toMatch(/secret!!|second line/);
  });
});
