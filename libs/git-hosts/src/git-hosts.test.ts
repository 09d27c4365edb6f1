import { startHttpReceiver } from '@pawl/testing';
import { apiOf, gitHosts, locate } from './git-hosts';

const hostsOf = (...hosts) =>
  gitHosts.schema.parse(JSON.stringify(hosts.map((host) => ({ token: 'the-token', ...host }))));

it.each([
  ['https://hub.test/acme/app.git', 'acme/app'],
  ['git@hub.test:Acme/app.git', 'Acme/app'],
  ['https://hub.test/acme-rival/app.git', undefined],
  ['https://hub.test:8443/acme/app.git', undefined],
  ['https://hub.test/acme/app/hooks', undefined],
  ['https://hub.test/acme/app%2F..%2Fx', undefined],
  ['https://lab.test/git/group/sub/app', 'group/sub/app'],
  ['ssh://git@lab.test:2222/group/app.git', 'group/app'],
  ['https://lab.test/group/app', undefined],
])('uses a token for %s as %s', (url, project) => {
  const hosts = hostsOf(
    { kind: 'github', url: 'https://hub.test', owners: ['acme'] },
    { kind: 'gitlab', url: 'https://lab.test/git/' },
  );
  expect(locate(hosts, url)?.project).toBe(project);
});

it('quotes no token when the setting is broken', () => {
  expect(gitHosts.schema.safeParse('[{"token": the-token}]').error.issues[0].message).toBe('it is not JSON');
});

describe('against a stand-in', () => {
  let server, answers;
  beforeAll(async () => (server = await startHttpReceiver(() => answers.shift())));
  afterAll(() => server.stop());
  const api = (kind, ...replies) => {
    answers = replies;
    server.received.length = 0;
    return apiOf(hostsOf({ kind, url: server.url })[0], 'org/app');
  };
  const calls = () => server.received.map(({ method, url }) => `${method} ${url.split('?')[0]}`);
  const status = {
    sha: 'abc',
    ref: 'main',
    context: 'Pawl/1/main',
    state: 'failure',
    description: `🎉 ${'x'.repeat(300)}`,
    url: 'http://pawl.test/1',
  };

  it.each([
    [
      'github',
      [{ id: 5, config: { url: 'hook' } }],
      ['GET /api/v3/repos/org/app/hooks', 'PATCH /api/v3/repos/org/app/hooks/5'],
    ],
    [
      'github',
      [{ id: 5, config: { url: 'other' } }],
      ['GET /api/v3/repos/org/app/hooks', 'POST /api/v3/repos/org/app/hooks'],
    ],
    [
      'gitlab',
      [{ id: 5, url: 'hook' }],
      ['GET /api/v4/projects/org%2Fapp/hooks', 'PUT /api/v4/projects/org%2Fapp/hooks/5'],
    ],
    [
      'gitea',
      [{ id: 5, config: { url: 'hook' } }],
      ['GET /api/v1/repos/org/app/hooks', 'DELETE /api/v1/repos/org/app/hooks/5', 'POST /api/v1/repos/org/app/hooks'],
    ],
  ])('leaves one webhook at %s', async (kind, body, expected) => {
    await api(kind, { body }).putWebhook('hook', 'the-secret');
    expect(calls()).toEqual(expected);
    expect(server.received.at(-1).bytes.toString()).toContain('the-secret');
  });

  it("keeps to GitHub's limits for a status", async () => {
    await api('github').setStatus(status);
    expect(server.received[0].json).toEqual({
      state: 'failure',
      context: 'Pawl/1/main',
      description: `${'x'.repeat(139)}…`,
      target_url: status.url,
    });
  });

  it.each([
    ['github', { status: 403, headers: { 'retry-after': '7' } }, { temporary: true, retryAfterMs: 7000 }],
    [
      'github',
      { status: 403, body: { message: 'You have exceeded a secondary rate limit' } },
      { temporary: true, retryAfterMs: 60_000 },
    ],
    [
      'github',
      {
        status: 403,
        headers: { 'x-ratelimit-remaining': '0', 'x-ratelimit-reset': `${Math.round(Date.now() / 1000) + 3000}` },
      },
      { temporary: true, retryAfterMs: expect.closeTo(3e6, -6) },
    ],
    ['github', { status: 403, body: { message: 'Resource not accessible' } }, { temporary: false }],
    ['github', { status: 301, headers: { location: '/elsewhere' } }, { temporary: false }],
    ['gitlab', { status: 409 }, { temporary: true }],
    [
      'gitlab',
      { status: 429, headers: { 'retry-after': new Date(Date.now() + 3e6).toUTCString() } },
      { retryAfterMs: expect.closeTo(3e6, -6) },
    ],
    ['gitea', { status: 502 }, { temporary: true }],
  ])('understands the refusal of %s, case %#', async (kind, answer, expected) => {
    await expect(api(kind, answer).setStatus(status)).rejects.toMatchObject(expected);
    expect(server.received).toHaveLength(1);
  });

  it('takes a state that GitLab already has as set', async () => {
    const repeated = { status: 400, body: { message: 'Cannot transition status via :enqueue from :pending' } };
    await expect(api('gitlab', repeated).setStatus(status)).resolves.toBeUndefined();
  });

  it('adds a comment when the earlier one was deleted, and gives GitLab no quick action', async () => {
    expect(
      await api('gitlab', { status: 404 }, { body: { id: 9 } }).putComment(3, 'fine\r\n/merge\n/usr/bin', '8'),
    ).toBe('9');
    expect(calls()).toEqual([
      'PUT /api/v4/projects/org%2Fapp/merge_requests/3/notes/8',
      'POST /api/v4/projects/org%2Fapp/merge_requests/3/notes',
    ]);
    expect(server.received[1].json).toEqual({ body: 'fine\n\\/merge\n/usr/bin' });
  });
});
