import { HostExecutor } from '@pawl/executors';
import { isRunning, temporaryFolder, until } from '@pawl/testing';
import { writeFileSync } from 'node:fs';
import path from 'node:path';
import { launch } from '.';

function start(
  steps,
  { environment = {}, annotations = {}, secrets = {}, checkOut = async () => undefined, ...facts } = {},
) {
  const logs = {};
  const codes = {};
  const abort = new AbortController();
  const commands = Object.entries(steps).map(([name, command]) => ({ name, command }));
  const spec = {
    ...{
      buildId: 7,
      runId: 1,
      pipelineId: 1,
      jobId: 1,
      job: 'main',
      pipelineName: 'org/app',
      sha: 'abc',
      parentBuildIds: [3, 4],
      secrets,
      ...facts,
    },
    repository: { url: 'https://git.example/org/app.git', branch: 'main' },
    variant: { image: 'none', commands, environment, annotations, secrets: [], settings: {} },
  };
  const reporter = {
    stepStarted: async (step) => void (logs[step] = []),
    log: async (step, lines) => void logs[step].push(...lines),
    stepEnded: async (step, code) => void (step.startsWith('sd-') || (codes[step] = code)),
  };
  const options = {
    executor: new HostExecutor('/nowhere'),
    directory: temporaryFolder(),
    meta: { given: 1 },
    checkOut,
    reporter,
    signal: abort.signal,
  };
  return { logs, abort, ended: launch(spec, options).then((result) => ({ ...result, logs, codes })) };
}

const run = (steps, options?) => start(steps, options).ended;

describe.each(['/bin/sh', '/bin/bash'])('with %s', (shell) => {
  const environment = { USER_SHELL_BIN: shell };

  it('carries directory, variables and functions from step to step', async () => {
    const steps = { a: 'mkdir sub; cd sub; X=1; f() { echo f; }', b: 'echo "${PWD##*/} $X $(f)" >&2; printf open' };
    const { status, logs } = await run(steps, { environment });
    expect([status, logs.b]).toEqual(['SUCCESS', [`$ ${steps.b}`, 'sub 1 f', 'open']]);
  });

  it('stops at the first failing command, and then runs every teardown step', async () => {
    const { status, codes, logs } = await run(
      {
        a: 'cd /; export KEPT="it\'s"; (exit 4); echo unreachable',
        b: 'true',
        'teardown-1': 'echo "$KEPT $SD_STEP_EXIT_CODE ${PWD##*/}"; exit 5',
        'teardown-2': 'echo $SD_STEP_EXIT_CODE',
      },
      { environment },
    );
    expect([status, codes]).toEqual(['FAILURE', { a: 4, 'teardown-1': 5, 'teardown-2': 0 }]);
    expect([logs.a.length, logs['teardown-1'][1], logs['teardown-2'][1]]).toEqual([1, "it's 4 app", '5']);
  });

  it('lets the EXIT trap of a shell finish before the next shell starts', async () => {
    const slowly = (file) => `trap 'sleep 0.1; touch ${file}' EXIT`;
    const steps = { a: slowly('one'), 'teardown-1': `[ -e one ]; ${slowly('two')}`, 'teardown-2': '[ -e two ]' };
    expect((await run(steps, { environment })).codes).toEqual({ a: 0, 'teardown-1': 0, 'teardown-2': 0 });
  });

  it('survives a step that reads its input, redirects its output or takes a descriptor', async () => {
    const { codes } = await run(
      { a: 'cat', b: 'exec 8>lock 9>lock', c: 'exec >file 2>&1', d: 'set -x; sleep 0 & wait' },
      { environment },
    );
    expect(codes).toEqual({ a: 0, b: 0, c: 0, d: 0 });
  });
});

it("expands the job's variables but not secrets, and passes none of the runner's", async () => {
  const { logs } = await run(
    { a: 'echo "$JOB|$SECRET|$SD_PARENT_BUILD_ID|$SD_STEP_NAME"; env' },
    { environment: { JOB: '${SD_BUILD_ID}-$SECRET `id`' }, secrets: { SECRET: '$CI' } },
  );
  expect(logs.a[1]).toBe('7-*** `id`|***|[3 4]|a'); // Expanded, the secret would not be masked.
  expect(process.env).toHaveProperty('PAWL_TEST_ROOT');
  expect(logs.a.join('\n')).not.toContain('PAWL_TEST_ROOT=');
});

it('ends the shell at `exit 0`, and says so', async () => {
  expect(await run({ a: 'exit 0', b: 'false' })).toMatchObject({
    status: 'SUCCESS',
    codes: { a: 0 },
    message: expect.stringContaining('"a" called exit'),
  });
});

describe("the build's timeout", () => {
  const annotations = { 'screwdriver.cd/timeout': 2 };
  // The test moves the clock, so the time runs out in the step that it means however slow the machine is.
  beforeEach(() => jest.useFakeTimers({ doNotFake: ['Date', 'nextTick', 'queueMicrotask', 'setImmediate'] }));
  afterEach(() => jest.useRealTimers());

  it('gives code 3 to the running step, and still tears down', async () => {
    const { logs, ended } = start({ a: 'echo up; sleep 100', 'teardown-x': 'true' }, { annotations });
    await until(() => logs.a?.[1]);
    jest.advanceTimersByTime(120_000);
    expect(await ended).toMatchObject({ status: 'FAILURE', codes: { a: 3, 'teardown-x': 0 } });
  });

  it('does not apply to teardown', async () => {
    const go = path.join(temporaryFolder(), 'go');
    const { logs, ended } = start(
      { 'teardown-x': `echo up; until [ -e ${go} ]; do sleep 0.05; done` },
      { annotations },
    );
    await until(() => logs['teardown-x']?.[1]);
    jest.advanceTimersByTime(120_000);
    writeFileSync(go, '');
    expect((await ended).status).toBe('SUCCESS');
  });
});

it('ends the whole process group on abort', async () => {
  const { logs, abort, ended } = start({ a: 'sleep 100 & echo $!; wait', 'teardown-x': 'true' });
  const pid = await until(() => logs.a?.[1]);
  expect(isRunning(pid)).toBe(true);
  abort.abort();
  expect(await ended).toMatchObject({ status: 'ABORTED', codes: { a: 1, 'teardown-x': 0 } });
  await until(() => !isRunning(pid));
});

it('keeps a background process through teardown, and no longer', async () => {
  const { status, logs } = await run({
    a: 'sleep 100 & export SERVER=$!; echo $SERVER',
    'teardown-x': 'kill -0 $SERVER',
  });
  expect(status).toBe('SUCCESS');
  await until(() => !isRunning(logs.a[1]));
});

it('cuts a line without end into pieces', async () => {
  const { logs } = await run({ a: 'head -c 100000 /dev/zero | tr "\\0" x' });
  expect(logs.a.slice(1).map((line) => line.length)).toEqual([...Array(6).fill(16_384), 1696]);
});

it('fails with the cause if the checkout does', async () => {
  const { status, message, codes } = await run(
    { a: 'true' },
    { checkOut: () => Promise.reject(new Error('no such branch')) },
  );
  expect([status, message, codes]).toEqual(['FAILURE', expect.stringContaining('no such branch'), {}]);
});

it('gives 254 to a step whose shell is killed, and 255 to a teardown step that cannot start', async () => {
  expect((await run({ a: 'kill -s KILL 0' })).codes).toEqual({ a: 254 });
  expect((await run({ a: 'rm -r "$SD_SOURCE_DIR"', 'teardown-x': 'true' })).codes).toEqual({ a: 0, 'teardown-x': 255 });
});

it('names a shell that does not exist', async () => {
  const { codes, logs } = await run({ a: 'true' }, { environment: { USER_SHELL_BIN: '/no/shell' } });
  expect([codes, logs.a[1]]).toEqual([{ a: 255 }, expect.stringContaining('/no/shell')]);
});

it('ends teardown when the grace period after an abort is over', async () => {
  const { logs, abort, ended } = start(
    { a: 'true', 'teardown-1': 'echo up; sleep 100', 'teardown-2': 'true' },
    { annotations: { 'screwdriver.cd/terminationGracePeriodSeconds': 0.1 } },
  );
  await until(() => logs['teardown-1']?.[1]);
  abort.abort();
  expect((await ended).codes).toEqual({ a: 0, 'teardown-1': 1 });
});

it('says where a build came from, also where it came from nowhere', async () => {
  const { logs } = await run({ a: 'echo "$SD_PR_PARENT_JOB_ID $SD_SCHEDULED_BUILD [${SD_SOURCE_PATH?}]"' });
  expect(logs.a[1]).toBe('0 false []');
});

const pull = { number: 7, baseBranch: 'main', sourceBranch: '$CI', fromFork: true };
it.each([
  [{ origin: { ref: 'refs/heads/main' } }, 'origin/main||'],
  [{ origin: { ref: 'refs/pull/7/head' }, pullRequest: pull }, 'origin/refs/pull/7/head:pr|upstream/$CI|main'],
  [{ origin: { ref: 'refs/heads/main' }, pullRequest: { ...pull, buildsBase: true } }, 'origin/main||'],
])('names the branches of %j', async (facts, expected) => {
  const { logs } = await run({ a: 'echo "$GIT_BRANCH|$PR_BRANCH_NAME|$PR_BASE_BRANCH_NAME"' }, facts);
  expect(logs.a[1]).toBe(expected);
});

it.each(['HUGE', 0, -1, '', 'constructor', [2]])('refuses %j as a number of processors', async (cpu) => {
  const { status, message } = await run({ a: 'true' }, { annotations: { 'screwdriver.cd/cpu': cpu } });
  expect([status, message]).toEqual(['FAILURE', expect.stringMatching(/screwdriver.cd\/cpu .* MICRO, LOW/)]);
});
