import {
  pawlImage,
  podman,
  runCommand,
  startPawl,
  startRunner,
  temporaryFolder,
  testImage,
  until,
} from '@pawl/testing';
import { randomUUID } from 'node:crypto';
import path from 'node:path';
import { describeExecutorContract, describeIsolation, requestFor, startBuild } from '../executors/executor-contract';
import { KubernetesStandIn } from './kubernetes-stand-in';

// The official client is ESM only, which Jest cannot load on Node 20, so this tests the bundle that Pawl ships.
const { KubernetesExecutor } = jest.requireActual(path.resolve('dist/kubernetes.js'));

const cluster = new KubernetesStandIn();
const { pods, secrets } = cluster.objects;
const image = testImage({ changes: ['ENV OF_IMAGE=a=b'] });
const toolsImage = `localhost/pawl-test:tools-${randomUUID()}`;
const executorWith = (settings = {}) =>
  new KubernetesExecutor({
    cluster: { kubeconfigs: [cluster.kubeconfig] },
    toolsImage,
    runnerId: 'this',
    pull: 'missing',
    startSeconds: 90,
    orphanSeconds: 300,
    ...settings,
  });
let executor;

beforeAll(async () => {
  pawlImage(toolsImage);
  await cluster.start();
  executor = executorWith();
});
afterAll(async () => {
  await cluster.stop();
  podman('rmi', toolsImage);
});

describeExecutorContract(() => ({ executor, image }));
describeIsolation(() => ({ executor, image }));

describe('pods', () => {
  afterEach(() => {
    cluster.unschedulable = cluster.forbidden = undefined;
    expect([...pods.keys(), ...secrets.keys()]).toEqual([]);
  });

  it('get resources from annotations, and secrets outside their spec', async () => {
    cluster.received.length = 0;
    const subject = {
      executor: executorWith({ maximum: { cpus: 4 }, nodeSelector: { pool: 'ci' } }),
      image: testImage({ changes: ['USER user', 'ENV OF_IMAGE=a=b'] }),
    };
    const annotations = { 'screwdriver.cd/cpu': 'HIGH', 'screwdriver.cd/ram': 1.5, 'screwdriver.cd/disk': 'LOW' };
    const { status, logs } = await startBuild(
      subject,
      { a: 'echo more >>source; echo "${#KEY} $OF_IMAGE $(whoami)"' },
      { annotations, secrets: { KEY: 'hush-hush' } },
    ).ended;
    expect([status, logs.a[1]]).toEqual(['SUCCESS', '9 a=b user']);

    const { spec } = JSON.parse(cluster.received.find((sent) => sent.startsWith('{'))!);
    const amounts = { cpu: '4000m', memory: '1536Mi', 'ephemeral-storage': '20480Mi' };
    expect(spec.containers[0].resources).toEqual({ requests: amounts, limits: amounts });
    expect(spec).toMatchObject({ automountServiceAccountToken: false, nodeSelector: { pool: 'ci' } });
    expect(cluster.received.join()).not.toContain('hush-hush');
  });

  it('get a registry login as a secret, and are the only one of their build', async () => {
    const request = requestFor(image, { credentials: { user: 'u', password: 'p' } });
    const sandbox = await executor.open(request);
    const [[name, secret]] = secrets;
    expect(pods.get(name).spec.imagePullSecrets).toEqual([{ name }]);
    expect(JSON.parse(secret.stringData['.dockerconfigjson'])).toEqual({ auths: { localhost: { auth: btoa('u:p') } } });
    await expect(executor.open(request)).rejects.toThrow('cannot run a second image');
    await sandbox.close();
  });

  it('that cannot start fail the build with the cause', async () => {
    const messageOf = async (subject) =>
      (await startBuild({ executor, image, ...subject }, { a: 'true' }).ended).message;
    expect(await messageOf({ image: 'localhost/absent' })).toMatch(/cannot start: localhost\/absent: ImagePullBackOff/);
    expect(await messageOf({ executor: executorWith({ toolsImage: image }) })).toMatch(/cannot start.*pawl.*not found/);
    expect(await messageOf({ executor: executorWith({ namespace: 'other' }) })).toMatch(/\(403\): no access/);
    cluster.unschedulable = '0/3 nodes are available';
    expect(await messageOf({ executor: executorWith({ startSeconds: 1 }) })).toMatch(/within 1 seconds.*0\/3 nodes/);
    cluster.forbidden = 'exceeded quota';
    expect(await messageOf({})).toMatch(/refused to create a pod \(403\): exceeded quota/);
  });

  it('that wait for a node are removed on abort', async () => {
    cluster.unschedulable = 'no room';
    const { logs, abort, ended } = startBuild({ executor, image }, { a: 'true' });
    await until(() => logs['sd-setup-launcher']?.some((line) => line.includes('no room')));
    abort.abort();
    expect((await ended).status).toBe('ABORTED');
  });

  it('that are evicted fail the build', async () => {
    const { logs, ended } = startBuild({ executor, image }, { a: 'echo up; sleep 300', 'teardown-x': 'true' });
    await until(() => logs.a?.includes('up'));
    await cluster.deletePod([...pods.keys()][0]);
    expect(await ended).toMatchObject({ status: 'FAILURE', codes: { a: 254, 'teardown-x': 255 } });
  });

  it('are orphans if they are of the last life of this runner, or of a runner that fell silent', async () => {
    const pod = (name, runner, expires) =>
      pods.set(name, { metadata: { name, labels: runner, annotations: { 'pawl/expires': expires } } });
    pod('pawl-test-own', { 'pawl/runner': 'this' }, '2999-01-01');
    pod('pawl-test-silent', { 'pawl/runner': 'other' }, '2001-01-01');
    pod('pawl-test-busy', { 'pawl/runner': 'other' }, '2999-01-01');
    pod('pawl-test-foreign', {}, '2001-01-01');
    await executorWith().removeOrphans();
    expect([...pods.keys()]).toEqual(['pawl-test-busy', 'pawl-test-foreign']);
    pods.clear();
  });

  it('do not expire while their runner lives', async () => {
    const sandbox = await executorWith({ orphanSeconds: 1 }).open(requestFor(image));
    const expiry = () => [...pods.values()][0].metadata.annotations['pawl/expires'];
    const first = expiry();
    expect(await until(() => expiry() > first)).toBe(true);
    await sandbox.close();
  });

  it('are refused what they cannot have', async () => {
    const mounts = [{ volume: 'v', target: '/v', mode: 'build' }];
    await expect(executor.open(requestFor(image, { mounts }))).rejects.toThrow('cannot mount volumes');
    await expect(executor.open(requestFor(image, { engineSocket: true }))).rejects.toThrow('container engine');
    await expect(executor.runImage()).rejects.toThrow('entrypoint');
    await expect(executor.buildImage()).rejects.toThrow('cannot build images');
  });

  it('run the builds of `pawl run`, with a cache from one to the next', async () => {
    const cwd = temporaryFolder({
      'screwdriver.yaml': `
cache: { event: [cached] }
shared: { image: '${image}' }
jobs:
  a: { requires: [~commit], steps: [fill: 'echo warm >cached'] }
  b: { requires: [a], steps: [show: cat cached] }
`,
    });
    const env = { KUBECONFIG: cluster.kubeconfig, PAWL_KUBERNETES_TOOLS_IMAGE: toolsImage };
    const { code, stdout } = await runCommand('pawl', ['run', '--executor', 'kubernetes'], { cwd, env });
    expect([code, stdout]).toEqual([0, expect.stringContaining('b | warm')]);
  });

  it("run a server's builds through `pawl runner`", async () => {
    const pawl = await startPawl({ executor: 'none' });
    const runner = await startRunner(pawl, ['--executor', 'kubernetes'], {
      KUBECONFIG: cluster.kubeconfig,
      PAWL_KUBERNETES_TOOLS_IMAGE: toolsImage,
    });
    try {
      const { status, builds } = await pawl.run(`
shared: { image: '${image}' }
jobs:
  a: { requires: [~commit], steps: [set: 'meta set word hello; echo kept >$SD_ARTIFACTS_DIR/note'] }
  b: { requires: [a], steps: [get: 'echo $(meta get word) $(ls); wget -qO /dev/null $SD_API_URL"status"'] }
`);
      expect([status, (await pawl.log(builds.b.id, 'get')).at(-1)]).toEqual(['SUCCESS', 'hello screwdriver.yaml']);
    } finally {
      runner.child.kill();
      await runner.exited;
      await pawl.server.stop();
    }
  });
});

it('takes no cluster that it was not given', async () => {
  const cwd = temporaryFolder({ 'screwdriver.yaml': 'jobs: {a: {image: x, requires: [~commit], steps: [a: b]}}' });
  const { code, stderr } = await runCommand('pawl', ['run', '--executor', 'kubernetes'], { cwd, env: { HOME: cwd } });
  expect([code, stderr]).toEqual([1, expect.stringContaining('needs KUBECONFIG')]);
});
