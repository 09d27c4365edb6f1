import { cnbApi, NO_COMMIT, pipelineApi, pipelineTokenApi, runApi, stepApi, validatorApi } from '@pawl/contracts';
import { sendGitHubEvent, startGitHost, startPawl, startRunner, temporaryFolder, until } from '@pawl/testing';
import { existsSync, writeFileSync } from 'node:fs';
import path from 'node:path';

let host, pawl, scheduled;
beforeAll(async () => {
  host = await startGitHost();
  // Builds must outlast a restart of the whole cluster, also on a busy machine.
  pawl = await startPawl({ env: { PAWL_CONCURRENCY: '6', PAWL_LEASE_SECONDS: '600' } });
  scheduled = await create('org/scheduled', {
    main: { 'crontab: * * * * *': [saying('$CNB_EVENT $CNB_IS_CRONEVENT'), saying('too')] },
  });
});
afterAll(async () => {
  await pawl.server.stop();
  await host.stop();
});

const say = (text) => `echo "> ${text}"`;
const saying = (text, rest = {}) => ({ stages: [say(text)], ...rest });
const task = (type, options, rest = {}) => ({ type, options, ...rest });

async function create(name, config, files = {}, password = undefined) {
  const repository = host.add(name, { ...(config && { '.cnb.yml': JSON.stringify(config) }), ...files }, password);
  const credential = password && { kind: 'password', username: 'u', password };
  const { id } = await pawl.api.call(pipelineApi.create, { body: { checkoutUrl: repository.httpUrl, credential } });
  return { id, url: repository.httpUrl, repository };
}

async function logOf({ id }) {
  const steps = await pawl.api.call(stepApi.list, { params: { id } });
  return (
    await Promise.all(steps.filter(({ name }) => !name.startsWith('sd-')).map(({ name }) => pawl.log(id, name)))
  ).flat();
}

/** What the builds of these runs printed after "> ", sorted. */
async function said(...runIds) {
  const runs = await Promise.all(runIds.map((id) => pawl.ended(id)));
  const logs = await Promise.all(runs.flatMap(({ builds }) => Object.values(builds).map(logOf)));
  return logs
    .flat()
    .filter((line) => line.startsWith('> '))
    .map((line) => line.slice(2))
    .sort();
}

const push = (pipeline, ref, before, after, commits = [{}]) =>
  sendGitHubEvent(pawl, pipeline, 'push', { ref, before, after, commits });
const start = async ({ id }, event = 'push') => (await pawl.start(id, event)).id;

it('fires the events of pushes, branches and tags, each by the file of its own branch', async () => {
  const event = [saying('$CNB_EVENT $CNB_BRANCH')];
  const filtered = [
    saying('src changed', { ifModify: ['src/**', '!(**/*.md)'] }),
    saying('is new', { ifNewBranch: true }),
  ];
  const staged = {
    stages: [
      { ifModify: 'docs/**', script: say('docs changed') },
      { ifNewBranch: true, jobs: [say('stage of new')] },
    ],
  };
  const config = {
    main: { push: [...event, ...filtered, staged] },
    $: { 'commit.add': event, 'branch.create': event, 'branch.delete': event },
    'v*': { tag_push: event },
  };
  const pipeline = await create('org/events', config);
  const { repository } = pipeline;
  const first = repository.git('rev-parse', 'HEAD');
  const second = repository.commit({ 'src/a.md': '', 'docs/a': '' });
  expect(await said(...(await push(pipeline, 'refs/heads/main', first, second)))).toEqual([
    'commit.add main',
    'docs changed',
    'push main',
  ]);

  repository.git('tag', 'v1');
  expect(await said(...(await push(pipeline, 'refs/tags/v1', NO_COMMIT, second)))).toEqual(['tag_push v1']);

  repository.git('checkout', '--quiet', '-b', 'dev/x');
  const third = repository.commit({
    'src/a.js': '',
    '.cnb.yml': JSON.stringify({ ...config, 'dev/*': { push: [...filtered, staged] } }),
  });
  repository.git('checkout', '--quiet', 'main');
  expect(await said(...(await push(pipeline, 'refs/heads/dev/x', NO_COMMIT, third, [])))).toEqual([
    'branch.create dev/x',
    'is new',
    'src changed',
    'stage of new',
  ]);
  expect(await said(...(await push(pipeline, 'refs/heads/dev/x', third, NO_COMMIT)))).toEqual(['branch.delete dev/x']);

  const [skipped] = await push(pipeline, 'refs/heads/main', second, repository.commit({}, 'wip [ci skip]'));
  expect((await pawl.ended(skipped)).status).toBe('SKIPPED');
});

it('fires the events of a pull request, on the trial merge or on the target', async () => {
  const kinds = ['', '.update', '.target', '.approved', '.changes_requested', '.comment', '.merged'];
  const events = Object.fromEntries(
    kinds.map((kind) => [
      `pull_request${kind}`,
      [saying('$CNB_EVENT $CNB_PULL_REQUEST_IID $(cat side)$CNB_COMMENT_BODY')],
    ]),
  );
  const measured = {
    stages: [task('testing:coverage', { diffLines: 10 }, { exports: { diff_pct: 'D' } }), say('diff $D')],
  };
  const applying = { name: 'applying', stages: [task('cnb:apply', {})] };
  events.pull_request.push(measured, applying);
  const pipeline = await create(
    'org/pulls',
    { main: events },
    { side: 'base', 'a.js': '1\n', 'lcov.info': 'SF:a.js\nDA:1,0\nDA:2,1\nDA:3,0\n' },
  );
  const { repository } = pipeline;
  repository.git('checkout', '--quiet', '-b', 'fix');
  const sha = repository.commit({ side: 'head', 'a.js': '1\n2\n3\n' });
  repository.git('update-ref', 'refs/pull/7/head', sha);
  repository.git('checkout', '--quiet', 'main');
  const repo = { id: 1, clone_url: pipeline.url };
  const request = { id: 70, number: 7, title: 't', head: { ref: 'fix', sha, repo }, base: { ref: 'main', repo } };
  const send = (event, action, rest = {}) =>
    sendGitHubEvent(pawl, pipeline, event, { action, pull_request: request, ...rest });

  const opened = await send('pull_request', 'opened');
  expect(await said(...opened)).toEqual([
    'diff 50',
    'pull_request 7 head',
    'pull_request.target 7 base',
    'pull_request.update 7 head',
  ]);
  const refused = Object.values(await pawl.builds(opened[0])).find(({ jobName }) => jobName.endsWith('applying'));
  expect(refused).toMatchObject({ status: 'FAILURE', statusMessage: expect.stringContaining('cannot start runs') });

  const later = [
    ...(await send('pull_request', 'edited')),
    ...(await send('pull_request_review', 'submitted', { review: { state: 'approved' } })),
    ...(await send('pull_request_review', 'submitted', { review: { state: 'changes_requested' } })),
    ...(await send('issue_comment', 'created', {
      issue: { number: 7, pull_request: {} },
      comment: { id: 1, body: '!' },
    })),
  ];
  expect(await said(...later)).toEqual(
    ['approved 7 head', 'changes_requested 7 head', 'comment 7 head!', 'update 7 head'].map(
      (each) => `pull_request.${each}`,
    ),
  );
  repository.git('merge', '--quiet', 'fix');
  expect(
    await said(
      ...(await send('pull_request', 'closed', { pull_request: { ...request, merged: true, merge_commit_sha: sha } })),
    ),
  ).toEqual(['pull_request.merged 7 head']);
});

it('includes and imports from repositories that it knows and that allow it, and hides what it imports', async () => {
  const link = (slug, file) => `https://cnb.cool/${slug}/-/blob/main/${file}`;
  await create('org/templates', undefined, { 'ci.yml': `.greet: '${say('included')}'` });
  const files = {
    'open.yml': 'TOKEN: hunter2-value\nallow_slugs: [org/app]',
    'other.yml': 'A: b\nallow_slugs: [else/*]',
    'bare.yml': 'A: b',
  };
  await create('org/secrets', undefined, files, 'password');
  const importing = (file, slug = 'org/secrets') =>
    `{imports: '${link(slug, file)}', stages: ['${say('$TOKEN ${#TOKEN}')}']}`;
  const yaml = `include: ['${link('org/templates', 'ci.yml')}', local.yml]
main:
  push:
    open: ${importing('open.yml')}
    other: ${importing('other.yml')}
    bare: ${importing('bare.yml')}
    unknown: ${importing('open.yml', 'no/such')}`;
  const local = `main: {push: {own: {imports: env.txt, stages: [!reference [.greet], {name: 名字, script: '${say('$OWN')}'}]}}}`;
  const pipeline = await create('org/app', undefined, {
    '.cnb.yml': yaml,
    'local.yml': local,
    'env.txt': 'OWN=not a secret',
  });
  const { repository } = pipeline;
  const [runId] = await push(pipeline, 'refs/heads/main', repository.git('rev-parse', 'HEAD'), repository.commit({}));
  expect(await said(runId)).toEqual(['*** 13', 'included', 'not a secret']);
  expect(await pawl.cli('audit', 'replay', `${runId}`)).toMatchObject({ code: 0 });
  const closed = { status: 'FAILURE', statusMessage: expect.stringContaining('no repository that Pawl knows') };
  expect(await pawl.builds(runId)).toMatchObject({
    'main-push-other': closed,
    'main-push-bare': closed,
    'main-push-unknown': closed,
  });

  // Whoever starts a run by hand lends it their roles, but the maker of a pipeline's token does not.
  repository.commit({ '.cnb.yml': `main: {push: {bare: ${importing('bare.yml')}}}` });
  const body = { pipelineId: pipeline.id, startFrom: 'push' };
  const byToken = await (await pawl.asPipeline(pipeline.id)).call(runApi.start, { body });
  expect((await pawl.ended(byToken.id)).builds).toMatchObject({ 'main-push-bare': closed });
  expect((await pawl.ended(await start(pipeline))).status).toBe('SUCCESS');

  repository.commit({ '.cnb.yml': yaml, 'local.yml': `include: ['${link('org/secrets', 'bare.yml')}']` });
  expect(await pawl.ended(await start(pipeline))).toMatchObject({
    status: 'FAILURE',
    diagnostics: [{ code: 'unreadable-include', file: 'local.yml' }],
  });
});

it('hands data between the builds of a run, with parallel steps in logs of their own', async () => {
  const both = { jobs: { a: 'seq 3 | sed s/^/a/', b: 'seq 2 | sed s/^/b/' } };
  const pipelines = {
    waits: { stages: [task('cnb:await', { key: 'k' }, { exports: { v: 'V' } }), say('$V')] },
    gives: { stages: [both, task('cnb:resolve', { key: 'k', data: { v: 'handed' } })] },
    fails: { stages: ['false', task('cnb:resolve', { key: 'never' })] },
    inVain: { stages: [task('cnb:await', { key: 'never' })] },
  };
  const runId = await start(await create('org/await', { main: { push: pipelines } }));
  expect(await said(runId)).toEqual(['handed']);
  const builds = await pawl.builds(runId);
  expect(builds['main-push-inVain'].statusMessage).toContain('dead lock found.');
  expect((await pawl.log(builds['main-push-gives'].id, 'b')).slice(1)).toEqual(['b1', 'b2']);
});

it('applies and triggers other runs, and takes the inputs of a start by hand', async () => {
  const answer = {
    script: 'printf "$CNB_EVENT got $GIVEN from $API_TRIGGER_REPO_SLUG$APPLY_TRIGGER_REPO_SLUG"',
    exports: { stdout: 'A' },
  };
  const other = await create('org/other', { main: { api_trigger_far: [{ stages: [answer] }] } });
  const { value: token } = await pawl.api.call(pipelineTokenApi.create, {
    params: { id: other.id },
    body: { name: 'trigger' },
  });
  const exports = { 'lastJobExports.A': 'A', buildSuccess: 'OK' };
  const far = { slug: 'org/other', event: 'api_trigger_far', env: { GIVEN: 'env' }, sync: true };
  const stages = [
    `echo '${JSON.stringify({ main: { api_trigger: [{ stages: [answer, 'false'] }] } })}' >made.yml`,
    task('cnb:apply', { event: 'api_trigger_near', sync: true }, { exports }),
    say('1 $A'),
    task('cnb:apply', { configFrom: 'made.yml', sync: true, continueOnBuildError: true }, { exports }),
    say('2 $OK'),
    task('cnb:trigger', { ...far, token: '$TOKEN' }, { exports }),
    say('3 $A'),
    task('cnb:trigger', far),
  ];
  const pipeline = await create('org/starter', {
    main: { api_trigger: [{ stages }], api_trigger_near: [{ stages: [answer] }], web_trigger_go: [saying('$colour')] },
  });
  const { id } = await pawl.api.call(cnbApi.start, {
    body: { slug: 'org/starter', env: { GIVEN: 'input', TOKEN: token } },
  });
  expect(await said(id)).toEqual([
    '1 api_trigger_near got input from org/starter',
    '2 false',
    '3 api_trigger_far got env from org/starter',
  ]);
  expect((await pawl.builds(id))['main-api_trigger'].statusMessage).toContain('give "token"');

  const body = { pipelineId: pipeline.id, startFrom: 'web_trigger_go', meta: { parameters: { colour: 'red' } } };
  const byHand = await pawl.api.call(runApi.start, { body });
  const again = await pawl.api.call(runApi.start, {
    body: { parentEventId: byHand.id, startFrom: 'main-web_trigger_go' },
  });
  expect(await said(byHand.id, again.id)).toEqual(['red', 'red']);
  const stranger = await pawl.asUser('stranger');
  await expect(stranger.call(cnbApi.start, { body: { slug: 'org/starter' } })).rejects.toMatchObject({
    statusCode: 403,
  });
});

it('breaks off or skips when the branch has moved on', async () => {
  const pipelines = {
    breaks: { breakIfModify: true, stages: [say('never')], endStages: [say('$CNB_PIPELINE_STATUS')] },
    skips: { stages: [{ skipIfModify: true, script: say('skippable') }, say('after')] },
  };
  const pipeline = await create('org/moved', { main: { push: pipelines } });
  const sha = pipeline.repository.git('rev-parse', 'HEAD');
  pipeline.repository.commit({});
  const old = await pawl.api.call(runApi.start, { body: { pipelineId: pipeline.id, startFrom: 'push', sha } });
  expect(await said(old.id)).toEqual(['after', 'cancel']);
  expect((await pawl.builds(old.id))['main-push-breaks']).toMatchObject({
    status: 'ABORTED',
    statusMessage: expect.stringContaining('newer commit'),
  });
  expect(await said(await start(pipeline))).toEqual(['after', 'never', 'skippable', 'success']);
});

it("validates a .cnb.yml at the validator's route", async () => {
  const body = { file: '.cnb.yml', yaml: 'main: {push: [{stages: [ls]}]}' };
  expect(await pawl.api.call(validatorApi.pipeline, { body })).toMatchObject({
    jobs: { 'main-push': [{ commands: [{ command: 'ls' }] }] },
  });
});

it('starts the pipelines of a crontab in one run', async () => {
  const run = await until(
    async () => (await pawl.api.call(runApi.ofPipeline, { params: { id: scheduled.id } })).at(-1),
    100_000,
  );
  expect(await said(run.id)).toEqual(['crontab true', 'too']);
});

describe('two runs that want one lock', () => {
  let pipeline, runner;
  const locks = {
    plain: {},
    wait: { wait: true },
    brief: { wait: true, timeout: 1 },
    expires: { expires: 1 },
    cancel: { 'cancel-in-progress': true },
    newest: { wait: true, 'cancel-in-wait': true },
  };
  const hold = 'touch "$DIR/$CNB_BUILD_ID"; until [ -e "$DIR/open" ]; do sleep 0.05; done';

  beforeAll(async () => {
    // A runner of its own, which outlasts the server. Only it has the tag.
    runner = await startRunner(pawl, ['--tag', 'apart', '--concurrency', '4']);
    const runnerTags = {
      runner: { tags: ['apart', 'cnb:arch:default', process.arch === 'x64' ? 'cnb:arch:amd64' : 'cnb:arch:arm64:v8'] },
      git: { enable: false },
    };
    const events = Object.entries(locks).flatMap(([name, options]) => [
      [`web_trigger_${name}`, [{ ...runnerTags, lock: { key: '$DIR', ...options }, stages: [hold] }]],
      [
        `web_trigger_stage_${name}`,
        [{ ...runnerTags, stages: [{ lock: { key: '$DIR', ...options }, jobs: [{ name: 'hold', script: hold }] }] }],
      ],
    ]);
    pipeline = await create('org/locks', { main: Object.fromEntries(events) });
  });
  afterAll(async () => {
    runner.child.kill('SIGKILL');
    await runner.exited;
  });

  function contest() {
    const DIR = temporaryFolder();
    const ask = async (name) => {
      const body = { pipelineId: pipeline.id, startFrom: `web_trigger_${name}`, meta: { parameters: { DIR } } };
      const { id } = await pawl.api.call(runApi.start, { body });
      const build = () => until(async () => Object.values(await pawl.builds(id))[0]);
      return {
        build,
        isInside: () => existsSync(path.join(DIR, String(id))),
        blocked: () => until(async () => (await build()).status === 'BLOCKED'),
        ended: () => pawl.ended(id).then(build),
      };
    };
    const holder = async (name = 'plain') => {
      const run = await ask(name);
      await until(run.isInside);
      return run;
    };
    return { ask, holder, open: () => writeFileSync(path.join(DIR, 'open'), '') };
  }

  it('fail at once without wait, and after the timeout with it', async () => {
    const { ask, holder, open } = contest();
    const first = await holder();
    for (const name of ['plain', 'brief', 'stage_plain', 'stage_brief'])
      expect(await (await ask(name)).ended()).toMatchObject({
        status: 'FAILURE',
        statusMessage: expect.stringMatching(/lock "/),
      });
    open();
    expect((await first.ended()).status).toBe('SUCCESS');
  });

  it('overlap once the lock has expired', async () => {
    const { holder, open } = contest();
    const runs = [await holder('expires'), await holder('wait')];
    open();
    for (const run of runs) expect((await run.ended()).status).toBe('SUCCESS');
  });

  it('let the newer cancel the one that runs, or the one that waits', async () => {
    const { ask, holder, open } = contest();
    const first = await holder();
    const second = await holder('cancel');
    expect((await first.ended()).status).toBe('ABORTED');
    const third = await ask('newest');
    await third.blocked();
    const fourth = await ask('newest');
    expect([(await third.ended()).status, fourth.isInside()]).toEqual(['ABORTED', false]);
    open();
    expect([(await second.ended()).status, (await fourth.ended()).status]).toEqual(['SUCCESS', 'SUCCESS']);
  });

  it('take turns, at the gate and inside a build, across a crash of the server', async () => {
    const { ask, holder, open } = contest();
    const first = await holder('stage_plain');
    const [atGate, inBuild] = [await ask('wait'), await ask('stage_wait')];
    await atGate.blocked();
    await until(async () =>
      (await pawl.log((await inBuild.build()).id, 'hold')).some((line) => line.startsWith('Waiting for the lock')),
    );
    await pawl.server.kill();
    await pawl.server.restart();
    expect([(await atGate.build()).status, atGate.isInside(), inBuild.isInside()]).toEqual(['BLOCKED', false, false]);
    open();
    for (const run of [first, atGate, inBuild]) {
      const { status, statusMessage } = await run.ended();
      expect({ status, statusMessage }).toEqual({ status: 'SUCCESS' });
    }
  });
});
