import {
  containerEnvironment,
  podman,
  runCommand,
  startPawl,
  startRunner,
  temporaryFolder,
  type TestPawl,
  testImage,
  TestRepository,
  until,
} from '@pawl/testing';
import { readdirSync } from 'node:fs';
import path from 'node:path';

const image = testImage({ files: { which: 'in the image\n' } });
const pipeline = (step) => `jobs: { main: { image: '${image}', requires: [~commit], steps: [a: '${step}'] } }`;

describe('pawl run --executor auto', () => {
  const run = (cwd, env) =>
    runCommand('pawl', ['run', '--executor', 'auto'], { cwd, env: { ...containerEnvironment(), ...env } });

  it("takes an engine that works, and leaves the user's repository alone", async () => {
    const repository = new TestRepository({
      'screwdriver.yaml': pipeline('cat /which; for f in $(find .git/objects -type f); do echo >$f; done'),
    });
    const { code, stdout, stderr } = await run(repository.directory, {});
    expect([code, stderr]).toEqual([0, expect.stringContaining('containers of podman')]);
    expect(stdout).toContain('| in the image');
    expect(repository.git('fsck')).toBe('');
  });

  it('takes the host otherwise, and says why', async () => {
    const cwd = temporaryFolder({ 'screwdriver.yaml': pipeline('test ! -e /which') });
    const { code, stderr } = await run(cwd, { PAWL_CONTAINER_ENGINE: '/nowhere/podman' });
    expect([code, stderr]).toEqual([0, expect.stringMatching(/on the host.*\n.*not installed/)]);
  });
});

describe('with a server', () => {
  let pawl: TestPawl;
  afterEach(() => pawl.server.stop());

  it('pawl serve runs builds in containers that reach it', async () => {
    pawl = await startPawl({ executor: 'container', env: containerEnvironment() });
    const { status, builds } = await pawl.run(
      pipeline('echo kept >$SD_ARTIFACTS_DIR/note; wget -qO /dev/null $SD_API_URL"status"; cat /which'),
    );
    expect([status, (await pawl.log(builds.main.id, 'a')).at(-1)]).toEqual(['SUCCESS', 'in the image']);
  });

  it('a killed runner leaves no container, and its next start no folder', async () => {
    pawl = await startPawl({ executor: 'none' });
    const folder = temporaryFolder();
    const start = () => startRunner(pawl, ['--executor', 'container', '--work-dir', folder], containerEnvironment());
    const first = await start();
    const run = await pawl.start((await pawl.createPipeline(pipeline('hostname; sleep 300'))).id);
    const build = await until(async () => (await pawl.builds(run.id)).main);
    const container = await until(async () => (await pawl.log(build.id, 'a').catch(() => []))[1]);
    const listed = () => podman('ps', '--all', '--quiet', `--filter=id=${container}`);
    expect(listed()).toBe(container);

    first.child.kill('SIGKILL');
    await until(() => listed() === '');
    expect(readdirSync(path.join(folder, 'builds'))).toHaveLength(1);
    const second = await start();
    await until(() => readdirSync(path.join(folder, 'builds')).length === 0);
    second.child.kill();
    expect(await second.exited).toBe(0);
  });
});
