import { capture, ContainerExecutor, HostExecutor } from '@pawl/executors';
import { containerEnvironment, podman, temporaryFolder, testImage, until } from '@pawl/testing';
import { randomUUID } from 'node:crypto';
import { existsSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import path from 'node:path';
import {
  describeExecutorContract,
  describeIsolation,
  requestFor,
  shell,
  startBuild,
} from '../executors/executor-contract';
import { startRegistry } from './registry-stand-in';

const stateDirectory = temporaryFolder();
const executorWith = (settings = {}) =>
  new ContainerExecutor({
    distDirectory: path.resolve('dist'),
    stateDirectory,
    engine: 'podman',
    engineEnvironment: containerEnvironment(),
    network: 'none',
    pull: 'never',
    startSeconds: 90,
    ...settings,
  });
const executor = executorWith();
const image = testImage({ changes: ['ENV OF_IMAGE=a=b'] });

async function inSandbox(request, script, chosen = executor) {
  const sandbox = await chosen.open(request);
  try {
    await sandbox.start();
    const { output, errors } = await shell(sandbox, script);
    return (output + errors).trim();
  } finally {
    await sandbox.close();
  }
}
const failureOf = async (subject, options?) => {
  const { status, message } = await startBuild(subject, { a: 'true' }, options).ended;
  return `${status}: ${message}`;
};

afterAll(() => executor.removeOrphans());

describeExecutorContract(() => ({ executor, image }));
describeIsolation(() => ({ executor, image }));

it("runs as the image's user and with its variables, and lets that user write", async () => {
  const subject = { executor, image: testImage({ changes: ['USER user', 'ENV OF_IMAGE=a=b'] }) };
  const { status, logs, meta } = await startBuild(subject, {
    a: 'echo more >>source; meta set user $(whoami); echo "$HOME $OF_IMAGE"',
  }).ended;
  expect([status, logs.a[1], meta.user]).toEqual(['SUCCESS', '/tmp a=b', 'user']);
});

it('shares one folder among images', async () => {
  const request = requestFor(image);
  const first = await executor.open(request);
  await first.start();
  const waiting = shell(first, 'until [ -s note ]; do sleep 0.1; done; cat note');
  await inSandbox({ ...request, image: testImage({ files: { which: 'second' } }) }, 'cp /which note');
  expect((await waiting).output).toBe('second');
  await first.close();
});

it("limits processors and memory, up to the operator's maximum", async () => {
  const { status, logs } = await startBuild(
    { executor: executorWith({ maximum: { memoryMiB: 256 } }), image },
    {
      a: 'cd /sys/fs/cgroup; cat cpu.max memory.max 2>/dev/null || cat cpu/cpu.cfs_quota_us memory/memory.limit_in_bytes',
    },
    { annotations: { 'screwdriver.cd/cpu': 'MICRO', 'screwdriver.cd/ram': 'HIGH' } },
  ).ended;
  expect([status, ...logs.a.slice(1).map((line) => parseInt(line))]).toEqual(['SUCCESS', 50_000, 256 * 2 ** 20]);
});

describe('fails a build with the cause', () => {
  it.each([
    ['localhost/pawl-test:absent', /is not on this runner/],
    ['--privileged', /is not the name of an image/],
    ['oci-archive:/etc/image.tar', /is not the name of an image/],
  ])('for the image %s', async (name, cause) => {
    expect(await failureOf({ executor, image: name })).toMatch(cause);
  });

  it('for an image without a shell', async () => {
    expect(await failureOf({ executor, image: testImage({ without: ['sh'] }) })).toMatch(/^FAILURE.*has no \/bin\/sh/);
  });

  it('for a missing engine', async () => {
    const subject = { executor: executorWith({ engine: '/nowhere/podman' }), image };
    expect(await failureOf(subject)).toMatch(/No container engine answers.*podman is not installed/);
  });

  it('when its container is removed under it', async () => {
    const { logs, ended } = startBuild({ executor, image }, { a: 'hostname; sleep 300', 'teardown-x': 'true' });
    podman('rm', '--force', '--time=0', await until(() => logs.a?.[1]));
    expect(await ended).toMatchObject({ status: 'FAILURE', codes: { a: 254, 'teardown-x': 255 } });
  });
});

describe('a registry', () => {
  let registry;
  const pulling = (settings = {}) =>
    executorWith({ pull: 'missing', engineEnvironment: registry.environment, ...settings });
  beforeAll(async () => (registry = await startRegistry(image, 'reader:p@ss word')));
  afterAll(() => registry.close());

  it('gives a private image only for the right credentials', async () => {
    const name = `${registry.host}/private:1`;
    await expect(pulling().open(requestFor(name))).rejects.toThrow(/cannot be pulled.*(unauthorized|authentication)/i);
    const credentials = { user: 'reader', password: 'p@ss word' };
    expect(await inSandbox(requestFor(name, { credentials }), 'echo $OF_IMAGE', pulling())).toBe('a=b');
    podman('untag', name, name);
  });

  it('that never answers fails the build at the deadline', async () => {
    const subject = { executor: pulling({ startSeconds: 2 }), image: `${registry.host}/silent:1` };
    expect(await failureOf(subject)).toMatch(/cannot be pulled.*within 2 seconds/);
  });
});

it("gives the engine's socket only where the operator allows it", async () => {
  const annotations = { 'screwdriver.cd/dockerEnabled': true };
  expect(await failureOf({ executor, image }, { annotations })).toMatch(/^FAILURE.*PAWL_CONTAINER_SOCKET/);

  const socket = path.join(temporaryFolder(), 'socket');
  const server = createServer().listen(socket).unref();
  const look = '[ -S /var/run/docker.sock ] && echo there || echo absent';
  expect(await inSandbox(requestFor(image, { engineSocket: true }), look, executorWith({ socket }))).toBe('there');
  expect(await inSandbox(requestFor(image), look, executorWith({ socket }))).toBe('absent');
  server.close();
});

describe("an image's entrypoint", () => {
  const script = `#!/bin/sh
    [ "$1" != wait ] || { trap 'echo asked; exit 3' TERM; hostname; sleep 300 & wait; }
    printf '%s|' "$@" "$PLUGIN_TEXT" "$PLAIN" "$PWD" "$(cat)"; echo made >made; echo problem >&2; exit 78`;
  const plugin = () => testImage({ files: { plugin: script }, changes: ['ENTRYPOINT ["/plugin"]'] });

  it('runs with arguments, variables and input over the folder', async () => {
    const directory = temporaryFolder({ 'source/file': '' });
    const environment = { PLUGIN_TEXT: 'two\nlines', PLAIN: ' "a" #b=$c ' };
    const request = requestFor(plugin(), { directory, args: ['--rm', 'a b'], environment, workingDirectory: 'source' });
    expect(await capture(await executor.runImage(request), { input: 'in' })).toMatchObject({
      code: 78,
      output: '--rm|a b|two\nlines| "a" #b=$c |/sd/source|in|',
      errors: 'problem\n',
    });
    expect(readFileSync(path.join(directory, 'source/made'), 'utf8')).toBe('made\n');
  });

  it('is stopped and removed on abort', async () => {
    const abort = new AbortController();
    const process = await executor.runImage(requestFor(plugin(), { args: ['wait'], signal: abort.signal }));
    await until(() => process.output.readableLength > 0);
    abort.abort();
    const [id, last] = (await capture(process)).output.split('\n');
    expect([last, podman('ps', '--all', '--quiet', `--filter=id=${id}`)]).toEqual(['asked', '']);
  });

  it("keeps a job's variables from steering the engine", async () => {
    const request = requestFor(plugin(), { environment: { LD_PRELOAD: 'a\nb' } });
    await expect(executor.runImage(request)).rejects.toThrow('LD_PRELOAD is too long or has several lines');
  });
});

describe('building an image', () => {
  const Dockerfile = `FROM ${image} AS wanted\nARG WORD\nCOPY . /copied\nRUN echo "$WORD" >/word\nFROM wanted\nRUN false\n`;
  const build = (directory, more = {}) => ({
    ...requestFor('', { directory }),
    ...{
      context: 'app',
      dockerfile: 'Dockerfile',
      files: ['listed'],
      target: 'wanted',
      cacheKey: randomUUID(),
      ...more,
    },
  });
  const source = () => temporaryFolder({ 'app/Dockerfile': Dockerfile, 'app/listed/a': '1', 'app/unlisted': '2' });

  it('uses target, arguments and the listed files, once for each key', async () => {
    const request = build(source(), { buildArguments: { WORD: 'two words' } });
    const name = await executor.buildImage(request);
    writeFileSync(path.join(request.directory, 'app/Dockerfile'), 'broken');
    expect(await executor.buildImage(request)).toBe(name);
    expect(await inSandbox(requestFor(name), 'cat /word; find /copied -type f')).toBe('two words\n/copied/listed/a');
    podman('rmi', name);
  });

  it('names the step that fails', async () => {
    await expect(executor.buildImage(build(source(), { target: undefined }))).rejects.toThrow(/failed.*RUN false/);
  });

  it("takes nothing from outside the build's folder", async () => {
    const directory = source();
    symlinkSync(temporaryFolder({ Dockerfile }), path.join(directory, 'app/link'));
    for (const more of [{ files: ['link'] }, { dockerfile: 'link/Dockerfile' }, { context: '..' }])
      await expect(executor.buildImage(build(directory, more))).rejects.toThrow("leads out of the build's folder");
    await expect(executor.buildImage(build(directory, { files: ['../app'] }))).rejects.toThrow('outside the image');
  });
});

it('keeps, protects, copies and drops volumes by their mode', async () => {
  const modes = ['read-write', 'read-only', 'copy-on-write', 'throwaway-copy', 'build'];
  const run = async (script, succeeded, modeOf = (mode) => mode) => {
    const request = requestFor(image, {
      mounts: modes.map((mode) => ({ volume: mode, target: `/v/${mode}`, mode: modeOf(mode) })),
    });
    const output = await inSandbox(request, `for m in ${modes.join(' ')}; do cd /v/$m; ${script}; done`);
    await executor.release(request.directory, { succeeded });
    return output.split('\n');
  };
  await run('touch 1', true, () => 'read-write');
  expect(await run('touch 2 2>/dev/null; echo *', true)).toEqual(['1 2', '1', '1 2', '1 2', '2']);
  expect(await run('touch 3 2>/dev/null; echo *', false)).toEqual(['1 2 3', '1', '1 2 3', '1 3', '3']);
  expect(await run('echo *', true)).toEqual(['1 2 3', '1', '1 2', '1', '*']);

  for (const target of ['relative', '/a:/b', '/opt/pawl/bin', '/x/..'])
    await expect(
      executor.open(requestFor(image, { mounts: [{ volume: 'v', target, mode: 'build' }] })),
    ).rejects.toThrow(/volume/);
});

describe('pruning', () => {
  const DAY_MS = 86_400_000;
  const Dockerfile = `FROM ${image}\nLABEL test=${randomUUID()}\n`;
  const built = new Set();
  const exists = (name) => podman('images', '--format={{.Repository}}:{{.Tag}}').split('\n').includes(name);
  const passDays = (days) => jest.setSystemTime(Date.now() + days * DAY_MS);

  /** Starts a build with an image and a volume of this name, and tells how many builds the volume has seen. */
  async function use(runner, name) {
    const directory = temporaryFolder({ Dockerfile });
    const build = { context: '.', dockerfile: 'Dockerfile', files: [], cacheKey: name };
    const made = await runner.buildImage({ ...requestFor('', { directory }), ...build });
    built.add(made);
    const request = requestFor(made, { directory, mounts: [{ volume: name, target: '/v', mode: 'read-write' }] });
    const count = Number(await inSandbox(request, 'echo >>/v/builds; wc -l </v/builds', runner));
    return { image: made, count, end: () => runner.release(directory) };
  }

  beforeEach(() => jest.useFakeTimers({ doNotFake: ['nextTick', 'setImmediate', 'setTimeout', 'clearTimeout'] }));
  afterEach(() => jest.useRealTimers());
  afterAll(() => podman('rmi', '--ignore', ...built));

  it("at the start takes only the runner's own images and volumes, after the days that are set", async () => {
    const stateDirectory = temporaryFolder({ 'volumes/kept/foreign/file': '' });
    const onLeftover = jest.fn();
    const restart = (keepDays) => executorWith({ stateDirectory, keepDays, onLeftover }).removeOrphans();
    const kept = () => readdirSync(path.join(stateDirectory, 'volumes/kept'));
    const own = await use(executorWith({ stateDirectory }), 'same');
    const others = await use(executorWith({ stateDirectory: temporaryFolder() }), 'same');
    await own.end();

    passDays(29);
    await restart(30);
    passDays(2);
    await restart(0);
    expect([exists(own.image), kept().length]).toEqual([true, 2]);
    await restart(30);
    expect([own.image, others.image, image].map(exists)).toEqual([false, true, true]);
    expect([kept(), readdirSync(path.join(stateDirectory, 'volumes/scratch'))]).toEqual([['foreign'], []]);
    expect(onLeftover).not.toHaveBeenCalled();
  });

  it('goes on daily, and spares what a running build uses', async () => {
    const runner = executorWith({ stateDirectory: temporaryFolder(), keepDays: 30 });
    await runner.removeOrphans();
    const running = await use(runner, 'running');
    const ended = await use(runner, 'ended');
    await ended.end();

    passDays(30);
    jest.advanceTimersByTime(DAY_MS);
    // The clock of `until` stands still, so it is the test's own timeout that ends a wait in vain.
    await until(() => !exists(ended.image));
    expect(exists(running.image)).toBe(true);
    expect([(await use(runner, 'running')).count, (await use(runner, 'ended')).count]).toEqual([2, 1]);
  });
});

it("removes, through the engine, files that the runner's user cannot", async () => {
  const directory = temporaryFolder({ 'foreign/file': '' });
  // Tests may run as root, whom no permission stops, so the runner's own attempt is made to fail.
  const files = jest.requireActual('node:fs/promises');
  const refuse = jest.spyOn(files, 'rm').mockRejectedValue(Object.assign(new Error('denied'), { code: 'EACCES' }));
  try {
    await expect(new HostExecutor('').release(directory)).rejects.toThrow('denied');
    await executor.release(directory);
  } finally {
    refuse.mockRestore();
  }
  expect(existsSync(directory)).toBe(false);
});

it("removes its own orphans, and no other runner's containers", async () => {
  const [own, other] = [executor, executorWith({ stateDirectory: temporaryFolder() })];
  const sandboxes = await Promise.all([own, other].map((each) => each.open(requestFor(image))));
  await Promise.all(sandboxes.map((sandbox) => sandbox.start()));
  await executorWith().removeOrphans();
  const alive = await Promise.all(sandboxes.map(async (sandbox) => (await shell(sandbox, 'true')).code === 0));
  await Promise.all(sandboxes.map((sandbox) => sandbox.close()));
  expect(alive).toEqual([false, true]);
});
