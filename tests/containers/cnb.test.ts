import { pipelineApi } from '@pawl/contracts';
import {
  containerEnvironment,
  podman,
  runCommand,
  startGitHost,
  startPawl,
  temporaryFolder,
  testImage,
  TestRepository,
} from '@pawl/testing';
import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { createServer } from 'node:net';
import path from 'node:path';
import { startRegistry } from './registry-stand-in';

const image = testImage({ files: { which: 'pipeline', 'tools/seeded': 'from the image' } });
const other = testImage({ files: { which: 'other' } });
const say = (text) => `echo "> ${text}"`;
const built = new Set();

afterAll(() => {
  for (const name of built) podman('rmi', name);
});

/** A repository whose runs share volumes and built images. Each run gives what it printed after "> ". */
function project(files = {}, env = {}) {
  const repository = new TestRepository(files);
  const XDG_CACHE_HOME = temporaryFolder();
  return async (pipeline, changes = {}) => {
    repository.commit({
      '.cnb.yml': JSON.stringify({ main: { push: [{ docker: { image }, ...pipeline }] } }),
      ...changes,
    });
    const options = { cwd: repository.directory, env: { ...containerEnvironment(), XDG_CACHE_HOME, ...env } };
    const { stdout, code } = await runCommand('pawl', ['run', '--executor', 'container'], options);
    for (const [name] of stdout.matchAll(/localhost\/pawl-built:\w+/g)) built.add(name);
    return { said: [...stdout.matchAll(/\| > ?(.*)$/gm)].map(([, line]) => line), code, stdout };
  };
}

it("runs scripts in the pipeline's, the stage's or the job's image, over one workspace", async () => {
  const stages = [
    `echo shared >/workspace/file; ${say('$(cat /which) $CNB_PIPELINE_DOCKER_IMAGE $CNB_CPUS $CNB_MEMORY')}`,
    say('$(cat /sys/fs/cgroup/memory.max /sys/fs/cgroup/memory/memory.limit_in_bytes 2>/dev/null)'),
    {
      image: '$OTHER',
      jobs: [
        say('$(cat /which) $(cat file)'),
        { image: { name: image }, script: `meta set a b; ${say('$(cat /which) $(meta get a)')}` },
      ],
    },
  ];
  const { said } = await project()({ env: { OTHER: other }, runner: { cpus: 0.5 }, stages });
  expect(said).toEqual([`pipeline ${image} 0.5 1`, String(2 ** 30), 'other shared', 'pipeline b']);
});

it('builds a plugin image, and runs it with settings, arguments and nothing from env', async () => {
  const plugin = `#!/bin/sh
    ${say('$PLUGIN_TEXT|$PLUGIN_LIST|$PLUGIN_MAP|$PLUGIN_FROM_FILE|$*|${HIDDEN-unset}|$CNB_BRANCH|$(cat input)')}
    echo '##[set-output answer=42]'`;
  const files = {
    Dockerfile: `FROM ${image}\nCOPY plugin /\nENTRYPOINT ["/bin/sh", "/plugin"]\n`,
    plugin,
    input: 'workspace',
    'settings.yml': 'from-file: file\ntext: loses',
  };
  const { said } = await project(files)({
    env: { HIDDEN: 'given' },
    stages: [
      { type: 'docker:cache', options: { dockerfile: 'Dockerfile', by: 'plugin' }, exports: { name: 'PLUGIN' } },
      {
        image: '$PLUGIN',
        settingsFrom: 'settings.yml',
        settings: { text: '$HIDDEN', list: [1, 'b'], map: { k: true } },
        args: ['-x', '$HIDDEN'],
        exports: { answer: 'A' },
      },
      say('$A'),
    ],
  });
  expect(said).toEqual(['given|1,b|{"k":true}|file|-x given|unset|main|workspace', '42']);
});

it("builds the pipeline's image from its files alone, and again only when versionBy or an argument changes", async () => {
  const Dockerfile = `FROM ${image} AS wanted\nARG WORD\nARG FROM_ENV\nCOPY . /context/\nRUN echo "$WORD $FROM_ENV" >/word\nFROM wanted\nRUN false\n`;
  const run = project({ Dockerfile, lock: '1', source: '1', unlisted: randomUUID() });
  const pipeline = (WORD) => ({
    env: { FROM_ENV: 'env' },
    docker: {
      build: {
        dockerfile: 'Dockerfile',
        target: 'wanted',
        by: ['lock', 'source'],
        versionBy: 'lock',
        buildArgs: { WORD, FROM_ENV: null },
      },
    },
    stages: [say('$(cat /word) $(cd /context; grep . * | xargs)'), 'echo $CNB_PIPELINE_DOCKER_IMAGE'],
  });
  expect((await run(pipeline('a'))).said).toEqual(['a env lock:1 source:1']);
  expect((await run(pipeline('a'), { source: '2' })).said).toEqual(['a env lock:1 source:1']);
  expect((await run(pipeline('a'), { lock: '2' })).said).toEqual(['a env lock:2 source:2']);
  expect((await run(pipeline('b'))).said).toEqual(['b env lock:2 source:2']);
}, 300_000);

it('keeps an image across other arguments with ignoreBuildArgsInVersion', async () => {
  const Dockerfile = `FROM ${image}\nARG WORD\nRUN echo $WORD >/word\n`;
  const cache = (WORD) => ({
    type: 'docker:cache',
    options: { dockerfile: 'Dockerfile', buildArgs: { WORD }, ignoreBuildArgsInVersion: true },
    exports: { name: 'BUILT' },
  });
  const stages = [cache('first'), cache('second'), { image: '$BUILT', script: say('$(cat /word)') }];
  expect((await project({ Dockerfile })({ stages })).said).toEqual(['first']);
});

it('pulls a private image with a login from its imports', async () => {
  const registry = await startRegistry(other, 'reader:password');
  const name = `${registry.host}/private:1`;
  try {
    const run = project({ 'login.yml': 'PASSWORD: password' }, { ...registry.environment, PAWL_PULL: 'missing' });
    const pipeline = {
      docker: { image: { name, dockerUser: 'reader', dockerPassword: '$PASSWORD' } },
      stages: [say('$(cat /which)')],
    };
    expect(await run(pipeline)).toMatchObject({ code: 1, stdout: expect.stringContaining('cannot be pulled') });
    expect((await run({ ...pipeline, imports: 'login.yml' })).said).toEqual(['other']);
    podman('untag', name, name);
  } finally {
    registry.close();
  }
});

it('keeps each kind of volume as it should', async () => {
  const run = project();
  const look = say('$(cat /rw/f 2>&-),$(cat cache/f 2>&-)');
  const using = (volumes, ...stages) => ({ docker: { image, volumes }, stages });
  const write = (text) => `echo ${text} >/rw/f; echo ${text} >cache/f`;
  const both = ['/rw:read-write', 'g:./cache:copy-on-write'];
  expect((await run(using(both, look, write('first')))).said).toEqual([',']);
  expect(await run(using(both, look, write('failed'), 'false'))).toMatchObject({ said: ['first,first'], code: 1 });
  const readers = '/rw:read-only, g:/workspace/cache:copy-on-write-read-only';
  expect(await run(using(readers, look, 'echo discarded >cache/f', '! touch /rw/f'))).toMatchObject({
    said: ['failed,first'],
    code: 0,
  });
  const shared = { image: other, script: say('$(cat /tools/seeded) $(cat /tools/added)') };
  expect((await run(using([...both, '/tools:data'], look, 'echo added >/tools/added', shared))).said).toEqual([
    'failed,first',
    'from the image added',
  ]);
}, 300_000);

it('gives the docker service only where the operator allows it', async () => {
  const pipeline = { services: ['docker'], stages: [`[ -S /var/run/docker.sock ] && ${say('there')}`] };
  expect(await project()(pipeline)).toMatchObject({
    code: 1,
    stdout: expect.stringContaining('PAWL_CONTAINER_SOCKET'),
  });
  const socket = path.join(temporaryFolder(), 'socket');
  const server = createServer().listen(socket);
  expect((await project({}, { PAWL_CONTAINER_SOCKET: socket })(pipeline)).said).toEqual(['there']);
  server.close();
});

it("names an endpoint on the runner's network, and refuses one without a network", async () => {
  const probe = createServer().listen(0, '127.0.0.1');
  await once(probe, 'listening');
  const { port } = probe.address();
  await once(probe.close(), 'close');
  const fetchIt = { image: other, script: say(`$(wget -qO- http://$CNB_PIPELINE_ENDPOINT_${port}/which)`) };
  const pipeline = { docker: { image, endpoints: [port] }, stages: [`httpd -p 127.0.0.1:${port} -h /`, fetchIt] };
  expect((await project({}, { PAWL_CONTAINER_NETWORK: 'host' })(pipeline)).said).toEqual(['pipeline']);
  expect(await project()(pipeline)).toMatchObject({ code: 1, stdout: expect.stringContaining('no network') });
});

it('checks out submodules and large files as "git" says', async () => {
  const host = await startGitHost();
  const pawl = await startPawl({ executor: 'container', env: containerEnvironment() });
  try {
    const library = host.add('org/library', { version: 'recorded' });
    const repository = new TestRepository({ '.gitattributes': 'large filter=lfs -text\n' });
    repository.git('lfs', 'install', '--local');
    repository.git('update-index', '--add', '--cacheinfo', `160000,${library.git('rev-parse', 'HEAD')},library`);
    const look = (git) => ({
      git,
      docker: { image },
      stages: [{ name: 'look', script: 'echo "$(cat library/version 2>&-),$(head -c 7 large)"' }],
    });
    const push = {
      usual: look({}),
      off: look({ submodules: false, lfs: false }),
      newest: look({ submodules: { remote: true }, lfs: { enable: true } }),
    };
    repository.git('checkout-index', '--all', '--force');
    repository.commit({
      '.cnb.yml': JSON.stringify({ main: { push } }),
      large: 'content',
      '.gitmodules': `[submodule "library"]\npath = library\nurl = ${library.httpUrl}\n`,
    });
    library.commit({ version: 'newest' });
    const { id } = await pawl.api.call(pipelineApi.create, { body: { checkoutUrl: repository.checkoutUrl } });
    const { builds } = await pawl.ended((await pawl.start(id)).id);
    const seen = await Promise.all(
      Object.keys(push).map(
        async (name) =>
          (await pawl.log(builds[`main-push-${name}`].id, 'look')).at(-1) ?? builds[`main-push-${name}`].statusMessage,
      ),
    );
    expect(seen).toEqual(['recorded,content', ',version', 'newest,content']);
  } finally {
    await pawl.server.stop();
    await host.stop();
  }
});
