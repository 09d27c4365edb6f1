import { capture, type Executor, type Sandbox } from '@pawl/executors';
import { launch } from '@pawl/launcher';
import { temporaryFolder, until } from '@pawl/testing';
import { createHash, randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { chmodSync, existsSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import path from 'node:path';
import { buffer, text } from 'node:stream/consumers';

export interface Subject {
  executor: Executor;
  image: string;
}

export const requestFor = (image: string, more = {}) => ({
  buildId: 7,
  image,
  directory: temporaryFolder(),
  signal: new AbortController().signal,
  ...more,
});

export const shell = (sandbox: Sandbox, script: string, options?) =>
  capture(sandbox.spawn(['/bin/sh', '-c', script], options));

/** Starts a job's steps through the launcher. */
export function startBuild({ executor, image }: Subject, steps, { annotations = {}, secrets = {}, ...options } = {}) {
  const logs: Record<string, string[]> = {};
  const codes: Record<string, number> = {};
  const abort = new AbortController();
  const directory = temporaryFolder();
  const commands = Object.entries(steps).map(([name, command]) => ({ name, command }));
  const spec = {
    ...{ buildId: 7, runId: 1, pipelineId: 1, jobId: 1, job: 'main', pipelineName: 'org/app', sha: 'abc' },
    repository: { url: 'https://git.example/org/app.git', branch: 'main' },
    parentBuildIds: [],
    secrets,
    variant: { image, commands, environment: {}, annotations, secrets: [], settings: {} },
  };
  const ended = launch(spec, {
    executor,
    directory,
    meta: { given: 'before' },
    checkOut: async (folder) => writeFileSync(path.join(folder, 'source'), 'checked out\n'),
    reporter: {
      stepStarted: async (step) => void (logs[step] = []),
      log: async (step, lines) => void logs[step].push(...lines),
      stepEnded: async (step, code) => void (step.startsWith('sd-') || (codes[step] = code)),
    },
    signal: abort.signal,
    ...options,
  }).then((result) => ({ ...result, logs, codes, directory }));
  return { logs, abort, ended };
}

/** What the launcher may expect of every executor. */
export function describeExecutorContract(subject: () => Subject) {
  describe('a sandbox', () => {
    let sandbox: Sandbox;
    let directory: string;
    beforeAll(async () => {
      directory = temporaryFolder({ 'deep/run me': '#!/bin/sh\necho ran', 'deep/.hidden': 'é' });
      sandbox = await subject().executor.open(requestFor(subject().image, { directory }));
      chmodSync(path.join(directory, 'deep/run me'), 0o755);
      symlinkSync('/absolute/elsewhere', path.join(directory, 'link'));
      await sandbox.start();
    });
    afterAll(() => sandbox?.close());

    it('has the folder as it was at the start', async () => {
      const { output } = await shell(sandbox, `pwd; "deep/run me"; readlink link; cat deep/.hidden`);
      expect(output).toBe(`${sandbox.directory}\nran\n/absolute/elsewhere\né`);
    });

    it('keeps output, errors and the exit code apart', async () => {
      expect(await shell(sandbox, 'echo 12; printf err >&2; exit 42')).toMatchObject({
        code: 42,
        output: '12\n',
        errors: 'err',
      });
    });

    it('passes arguments, variables and the working directory as they are', async () => {
      const odd = `it's "$HOME" \`id\` \\n\n\n ünï *`;
      const script = 'printf "%s|" "$1" "$2" "$ODD" "${PWD##*/}" "${PAWL_TEST_ROOT-none}"';
      const options = { environment: { ODD: odd }, workingDirectory: 'deep' };
      const { output } = await capture(sandbox.spawn(['/bin/sh', '-c', script, 'sh', odd, ''], options));
      expect(output).toBe(`${odd}||${odd}|deep|none|`);
    });

    it('carries binary input and output whole', async () => {
      const data = randomBytes(3_000_000);
      const { input, output, errors, exited } = sandbox.spawn(['cat']);
      input.end(data);
      const [echoed, complaints, code] = await Promise.all([buffer(output), text(errors), exited]);
      const digest = (bytes) => createHash('sha256').update(bytes).digest('hex');
      expect([digest(echoed), complaints, code]).toEqual([digest(data), '', 0]);
    });

    it('gives 127 for a command that does not exist', async () => {
      expect(await capture(sandbox.spawn(['no-such-command']))).toMatchObject({
        code: 127,
        errors: expect.stringContaining('no-such-command'),
      });
    });

    it('holds a process back while nobody reads', async () => {
      const flood = sandbox.spawn(['/bin/sh', '-c', 'head -c 50000000 /dev/zero; touch flooded']);
      await until(() => flood.output.readableLength > 0);
      // The same work, unhindered, is the clock.
      expect((await shell(sandbox, 'head -c 60000000 /dev/zero; [ -e flooded ]')).code).toBe(1);
      expect(flood.output.readableLength).toBeLessThan(2_000_000);
      await flood.terminate(0);
    });

    it('asks a process to end, then forces it and its children, and spares the others', async () => {
      const bystander = sandbox.spawn(['cat']);
      const stubborn = sandbox.spawn([
        '/bin/sh',
        '-c',
        `trap 'echo >asked' TERM; (trap '' TERM; exec sleep 300) & echo $! >child; while :; do wait; done`,
      ]);
      await until(async () => (await shell(sandbox, '[ -s child ]')).code === 0);
      await stubborn.terminate(3000);
      const gone = `[ -e asked ] && ! { ps -o pid,stat 2>/dev/null; ps -A -o pid,stat; } | grep -q "^ *$(cat child) [^Z]"`;
      await until(async () => (await shell(sandbox, gone)).code === 0);
      expect(await capture(bystander, { input: 'alive' })).toMatchObject({ code: 0, output: 'alive' });
    });

    it('ends its processes when closed, and can be closed and released twice', async () => {
      const sleeper = sandbox.spawn(['/bin/sh', '-c', 'mkdir -p a/b; touch a/b/c; chmod 0 a/b a; echo up; sleep 300']);
      await until(() => sleeper.output.readableLength > 0);
      for (let time = 0; time < 2; time++) {
        await sandbox.close();
        await subject().executor.release(directory);
      }
      expect(await sleeper.exited).not.toBe(0);
      expect(existsSync(directory)).toBe(false);
    });
  });

  describe('a build', () => {
    it('shares one shell, has the build commands, and tears down after a failure', async () => {
      const { status, codes, logs, meta, directory } = await startBuild(subject(), {
        a: 'cat source; mkdir sub; cd sub; export KEPT=1; f() { echo "${PWD##*/}"; }',
        serve: '(while :; do echo tick; touch "$SD_ROOT_DIR/ticked"; sleep 0.1; done) &',
        b: `meta set made "$(f) $(meta get given) it's"; (exit 4); echo unreachable`,
        never: 'true',
        'teardown-x': `cd "$SD_ROOT_DIR"; for n in 1 2; do rm -f ticked; until [ -e ticked ]; do sleep 0.1; done; done
          echo "$KEPT $SD_STEP_EXIT_CODE"`,
      }).ended;
      expect([status, codes]).toEqual(['FAILURE', { a: 0, serve: 0, b: 4, 'teardown-x': 0 }]);
      expect([logs.a[1], logs['teardown-x'].at(-1)]).toEqual(['checked out', '1 4']);
      expect(meta).toMatchObject({ given: 'before', made: "sub before it's" });
      expect(existsSync(directory)).toBe(false);
    });

    it("is aborted with time for a step's trap, and still tears down", async () => {
      const { logs, abort, ended } = startBuild(subject(), {
        a: `trap 'echo trapped; exit 9' TERM; sleep 300 & echo up; wait`,
        'teardown-x': 'echo $SD_STEP_EXIT_CODE',
      });
      await until(() => logs.a?.includes('up'));
      abort.abort();
      expect(await ended).toMatchObject({ status: 'ABORTED', codes: { a: 1, 'teardown-x': 0 } });
      expect([logs.a.includes('trapped'), logs['teardown-x'][1]]).toEqual([true, '1']);
    });
  });
}

/** What the executors that use images promise as well. */
export function describeIsolation(subject: () => Subject) {
  it('runs every build command in an image without Node or a C library', async () => {
    const commands = Object.values(JSON.parse(readFileSync('apps/cli/executables.json', 'utf8'))).flat();
    const { status, logs } = await startBuild(subject(), {
      bare: '[ -z "$(command -v node)" ] && [ ! -e /lib ] && [ ! -e /lib64 ] || exit 1',
      all: `export NODE_OPTIONS=--require=/missing; for c in ${commands.join(' ')}; do $c --help 2>&1 | grep -ci usage; done`,
      input: `echo 'jobs: {main: {image: x, steps: [a: b]}}' | pawl validate /dev/stdin
        put_data entry name 'two words'; echo "got $(get_data entry name)"`,
      files: `echo 'jobs: 1' >bad.yaml; pawl validate bad.yaml >/dev/null 2>&1 || echo $?; pawl --bogus 2>/dev/null || echo $?
        echo 'jobs: {main: {image: x, steps: [a: b]}}' >"go od.yaml"; pawl validate "go od.yaml" >/dev/null; echo $?`,
    }).ended;
    expect(logs.input?.at(-1)).toBe('got two words');
    expect([logs.all.slice(1), logs.files?.slice(2), status]).toEqual([
      commands.map(() => expect.stringMatching(/^[1-9]/)),
      ['1', '2', '0'],
      'SUCCESS',
    ]);
  });

  it("reaches a server on the runner's loopback address, and no other port there", async () => {
    const data = randomBytes(3_000_000);
    const servers = [data, 'other'].map((body) =>
      createServer((_, response) => response.end(body)).listen(0, '127.0.0.1'),
    );
    await Promise.all(servers.map((server) => once(server, 'listening')));
    const [pawl, other] = servers.map((server) => `http://127.0.0.1:${server.address().port}`);
    const sandbox = await subject().executor.open(requestFor(subject().image, { serverUrl: pawl }));
    try {
      await sandbox.start();
      const { output } = await shell(
        sandbox,
        `wget -qO- ${sandbox.serverUrl} | head -c 1 >/dev/null
        for n in 1 2 3; do wget -qO- ${sandbox.serverUrl} | md5sum & done; wait; wget -qO- ${other} || echo only`,
      );
      expect(output).toBe(`${`${createHash('md5').update(data).digest('hex')}  -\n`.repeat(3)}only\n`);
    } finally {
      await sandbox.close();
      for (const server of servers) server.close();
    }
  });

  it("follows no link of a build to the runner's files", async () => {
    const outside = temporaryFolder({ 'private.json': '{"private": true}' });
    const { status, meta, logs } = await startBuild(subject(), {
      tools: 'touch /opt/pawl/bin/meta || echo refused',
      link: `ln -sf ${outside}/private.json "$SD_META_PATH"; ln -s ${outside} /sd/outside`,
    }).ended;
    expect([status, meta, logs.tools.at(-1)]).toEqual(['FAILURE', { given: 'before' }, 'refused']);
    expect(existsSync(path.join(outside, 'private.json'))).toBe(true);
  });
}
