import examples from '@octokit/webhooks-examples';
import { NO_COMMIT } from '@pawl/contracts';
import fc from 'fast-check';
import { createHmac } from 'node:crypto';
import { InvalidWebhookError } from './payload';
import { identify } from './webhook';

const bytes = (payload) => Buffer.from(JSON.stringify(payload));
const read = (headers, payload) => identify(headers).read(bytes(payload));
const example = (name, action) =>
  structuredClone(examples.find((each) => each.name === name).examples.find((each) => each.action === action));
const [A, B] = ['a'.repeat(40), 'b'.repeat(40)];

describe('GitHub', () => {
  const github = (name, payload) => read({ 'x-github-event': name }, payload);

  it('reads every published example, and finds news in exactly these', () => {
    const found = examples.flatMap(({ name, examples: payloads }) =>
      payloads.flatMap((payload) => {
        const change = github(name, payload)?.change;
        return change ? [[name, payload.action, '->', change.kind, change.action].filter(Boolean).join(' ')] : [];
      }),
    );
    expect([...new Set(found)].sort()).toEqual([
      'delete -> tag-deleted',
      'pull_request closed -> pull-request closed',
      'pull_request opened -> pull-request opened',
      'pull_request reopened -> pull-request reopened',
      'pull_request synchronize -> pull-request synchronized',
      'push -> push',
      'push -> tag',
      'push -> tag-deleted',
      'release published -> release',
    ]);
  });

  it('tells forks, deleted forks, merges, new bases and verdicts', () => {
    const changed = (name, action, change) => {
      const payload = example(name, action);
      change(payload);
      return github(name, payload).change;
    };
    const fromFork = (change) =>
      changed('pull_request', 'opened', ({ pull_request }) => change(pull_request.head)).pullRequest.fromFork;
    expect([
      fromFork(() => 0),
      fromFork((head) => (head.repo.id += 1)),
      fromFork((head) => (head.repo = null)),
    ]).toEqual([false, true, true]);
    expect([
      changed('pull_request', 'closed', (payload) => (payload.pull_request.merged = true)).action,
      changed('pull_request', 'opened', (payload) =>
        Object.assign(payload, { action: 'edited', changes: { title: {} } }),
      ).action,
      changed('pull_request', 'opened', (payload) =>
        Object.assign(payload, { action: 'edited', changes: { base: {} } }),
      ).action,
      changed('pull_request_review', 'submitted', ({ review }) => (review.state = 'approved')).action,
      changed('pull_request_review', 'submitted', ({ review }) => (review.state = 'changes_requested')).action,
      changed('issue_comment', 'created', ({ issue }) => (issue.pull_request = {})).kind,
    ]).toEqual(['merged', 'edited', 'synchronized', 'approved', 'changes-requested', 'bare-comment']);
  });

  it('reads a form as well as JSON', () => {
    const payload = example('release', 'published');
    const form = Buffer.from(new URLSearchParams({ payload: JSON.stringify(payload) }).toString());
    expect(identify({ 'x-github-event': 'release' }).read(form)).toEqual(github('release', payload));
  });

  it('answers any damage to a payload with a result or a named error', () => {
    const damage = fc.tuple(
      fc.constantFrom('id', 'number', 'title', 'head', 'base', 'user', 'html_url', 'requested_reviewers'),
      fc.jsonValue(),
    );
    const property = fc.property(damage, ([field, value]) => {
      const payload = example('pull_request', 'opened');
      payload.pull_request[field] = value;
      try {
        return github('pull_request', payload).change.kind === 'pull-request';
      } catch (error) {
        return error instanceof InvalidWebhookError && error.message.includes(field);
      }
    });
    expect(fc.check(property, { seed: 1, numRuns: 100 }).counterexample).toBeNull();
  });
});

describe('Gitea', () => {
  const repository = {
    id: 1,
    clone_url: 'https://git.test/org/app.git',
    ssh_url: 'git@git.test:org/app.git',
    html_url: 'https://git.test/org/app',
    default_branch: 'main',
  };
  const gitea = (name, payload) =>
    read({ 'x-gitea-event': name, 'x-github-event': name }, { repository, sender: { login: 'dev' }, ...payload });
  const pull_request = (head = {}) => ({
    id: 40,
    number: 4,
    title: 'A change',
    merge_commit_sha: null,
    requested_reviewers: null,
    head: { ref: 'topic', sha: B, repo: repository, ...head },
    base: { ref: 'main', sha: A, repo: repository },
  });

  it('reads a push and a deletion', () => {
    expect(gitea('push', { ref: 'refs/heads/main', before: A, after: B, commits: [{}], total_commits: 8 })).toEqual({
      urls: [repository.clone_url, repository.ssh_url, repository.html_url],
      context: { host: 'gitea', sender: 'dev', defaultBranch: 'main' },
      change: { kind: 'push', branch: 'main', before: A, sha: B, newCommits: 8 },
    });
    expect(gitea('delete', { ref: 'a/b', ref_type: 'branch' }).change).toEqual({
      kind: 'branch-deleted',
      branch: 'a/b',
    });
  });

  it.each([
    ['pull_request', 'synchronized', 'synchronized'],
    ['pull_request_approved', 'reviewed', 'approved'],
    ['pull_request_rejected', 'reviewed', 'changes-requested'],
    ['pull_request', 'label_updated', undefined],
  ])('reads %s %s', (name, action, expected) => {
    expect(gitea(name, { action, review: null, pull_request: pull_request() })?.change.action).toBe(expected);
  });

  it('trusts a commit without a branch no more than a fork', () => {
    const { change } = gitea('pull_request', {
      action: 'opened',
      pull_request: pull_request({ ref: 'refs/pull/4/head' }),
    });
    expect(change.pullRequest.fromFork).toBe(true);
  });
});

describe('GitLab', () => {
  const project = {
    git_http_url: 'https://git.test/group/sub/app.git',
    git_ssh_url: 'git@git.test:group/sub/app.git',
    default_branch: 'main',
  };
  const gitlab = (object_kind, payload) =>
    read({ 'x-gitlab-event': 'Some Hook' }, { object_kind, project, ...payload })?.change;
  const request = {
    id: 90,
    iid: 9,
    title: 'A change',
    source_branch: 'topic',
    target_branch: 'main',
    source_project_id: 2,
    target_project_id: 1,
    last_commit: { id: B },
  };

  it.each([
    [
      'push',
      { ref: 'refs/heads/x', before: NO_COMMIT, after: B, total_commits_count: 0 },
      { kind: 'push', branch: 'x', before: NO_COMMIT, sha: B, newCommits: 0 },
    ],
    ['push', { ref: 'refs/heads/x', before: A, after: NO_COMMIT }, { kind: 'branch-deleted', branch: 'x' }],
    ['tag_push', { ref: 'refs/tags/v1', before: NO_COMMIT, after: B }, { kind: 'tag', tag: 'v1', sha: B }],
    [
      'release',
      { action: 'create', id: 3, tag: 'v1', name: 'One' },
      { kind: 'release', id: '3', tag: 'v1', name: 'One', author: '', prerelease: false },
    ],
    ['release', { action: 'update', id: 3, tag: 'v1' }, undefined],
    ['pipeline', {}, undefined],
  ])('reads %s %j', (kind, payload, expected) => expect(gitlab(kind, payload)).toEqual(expected));

  it.each([
    [{ action: 'open' }, {}, 'opened'],
    [{ action: 'update', oldrev: A }, {}, 'synchronized'],
    [{ action: 'update' }, { title: {} }, 'edited'],
    [{ action: 'update' }, { labels: {} }, undefined],
    [{ action: 'merge' }, {}, 'merged'],
  ])('reads a merge request with %j and %j', (attributes, changes, expected) => {
    expect(gitlab('merge_request', { object_attributes: { ...request, ...attributes }, changes })?.action).toBe(
      expected,
    );
  });

  it('reads a comment on the merge request of a fork', () => {
    expect(gitlab('note', { object_attributes: { id: 5, note: 'again' }, merge_request: request })).toMatchObject({
      action: 'commented',
      comment: { id: '5', body: 'again' },
      pullRequest: { number: 9, fromFork: true, ref: 'refs/merge-requests/9/head', sha: B, baseBranch: 'main' },
    });
  });
});

it('checks signatures over the bytes as they came', () => {
  const body = Buffer.from('{ "a":  "ü" }');
  const signature = createHmac('sha256', 'secret').update(body).digest('hex');
  for (const headers of [
    { 'x-github-event': 'push', 'x-hub-signature-256': `sha256=${signature}` },
    { 'x-gitea-event': 'push', 'x-gitea-signature': signature },
  ]) {
    const webhook = identify(headers);
    expect([
      webhook.isSignedWith('secret', body),
      webhook.isSignedWith('other', body),
      webhook.isSignedWith('secret', bytes({ a: 'ü' })),
    ]).toEqual([true, false, false]);
  }
  expect(identify({ 'x-github-event': 'push' }).isSignedWith('secret', body)).toBe(false);
  expect(
    ['secret', 'secre', undefined].map((token) =>
      identify({ 'x-gitlab-event': 'Push Hook', 'x-gitlab-token': token }).isSignedWith('secret', body),
    ),
  ).toEqual([true, false, false]);
});
