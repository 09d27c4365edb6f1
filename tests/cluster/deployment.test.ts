import { SERVICE_NAMES } from '@pawl/contracts';
import { Settings, settingsOf } from '@pawl/service-kit';
import { execFileSync, spawnSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { parseEnv } from 'node:util';
import { parse, parseAllDocuments } from 'yaml';
import { runnerCommand } from '../../apps/cli/src/runner/runner-command';
import { s3Settings } from '../../apps/cli/src/serve/blob-store';
import { clusterSettings } from '../../apps/cli/src/serve/cluster-settings';
import { serveCommand } from '../../apps/cli/src/serve/serve-command';
import { services } from '../../apps/cli/src/serve/services';

const read = (file) => readFileSync(file, 'utf8');
const flagVariables = (command) => command.options.map(({ envVar }) => envVar);
const imageEnvironment = Object.fromEntries(
  /^ENV (.*)/m
    .exec(read('Dockerfile'))[1]
    .split(' ')
    .map((pair) => pair.split('=')),
);

const readByServices = [
  ...[...clusterSettings, ...Object.values(s3Settings), ...services.flatMap(settingsOf)].map(
    ({ variable }) => variable,
  ),
  ...flagVariables(serveCommand()),
];
const readByRunners = [
  'PAWL_URL',
  'PAWL_TOKEN',
  ...flagVariables(runnerCommand()),
  ...['apps/cli/src/runner', 'libs/executors/src'].flatMap((folder) =>
    readdirSync(folder, { recursive: true })
      .filter((file) => /(?<!\.test)\.ts$/.test(file))
      .flatMap((file) => read(`${folder}/${file}`).match(/PAWL_\w+/g) ?? []),
  ),
];

/** Each service gets all that it needs, in a form that it takes, and nothing that no service reads. */
function expectToStart(name, given, addressOf) {
  const environment = { ...imageEnvironment, ...given };
  const settings = new Settings(environment);
  for (const setting of [...clusterSettings, ...settingsOf(services.find((each) => each.name === name))])
    settings.get(setting);
  expect(readByServices).toEqual(expect.arrayContaining(Object.keys(environment)));
  for (const peer of SERVICE_NAMES)
    expect(environment[`PAWL_${peer.toUpperCase().replace('-', '_')}_URL`]).toBe(addressOf(peer));
}

/** The schemas allow any further field, so a field counts as unknown if the validator never looked at it. */
function unknownFields(manifest) {
  const unread = new Set();
  const watch = (value, path) => {
    if (value === null || typeof value !== 'object') return value;
    const copy = Array.isArray(value) ? [] : {};
    for (const [key, item] of Object.entries(value)) {
      const watched = watch(item, `${path}.${key}`);
      unread.add(`${path}.${key}`);
      Object.defineProperty(copy, key, { enumerable: true, get: () => (unread.delete(`${path}.${key}`), watched) });
    }
    return copy;
  };
  const Model = jest.requireActual(`kubernetes-models/${manifest.apiVersion}`)[manifest.kind];
  Model.prototype.validate.call(watch(manifest, manifest.kind));
  return [...unread];
}

describe('deploy/', () => {
  const manifests = parseAllDocuments(execFileSync('kubectl', ['kustomize', 'deploy'], { encoding: 'utf8' })).map(
    (each) => each.toJS(),
  );
  const find = (kind, name) => manifests.find((each) => each.kind === kind && each.metadata.name === name);
  const secret = parseEnv(read('deploy/secrets.example.env'));

  it("fits Kubernetes' schemas, and holds no secret", () => {
    expect(manifests.flatMap(unknownFields)).toEqual([]);
    expect(manifests.map(({ kind }) => kind)).not.toContain('Secret');
  });

  it('is checked for misspelt fields and wrong types', () => {
    const service = (spec) => ({ apiVersion: 'v1', kind: 'Service', spec });
    expect(unknownFields(service({ ports: [{ port: 1, targetport: 1 }] }))).toEqual([
      'Service.spec.ports.0.targetport',
    ]);
    expect(() => unknownFields(service({ ports: [{ port: 'one' }] }))).toThrow('must be integer');
  });

  it.each(SERVICE_NAMES)('runs, scales and guards %s, with the settings that it reads', (name) => {
    const { template } = find('Deployment', `pawl-${name}`).spec;
    const [container] = template.spec.containers;
    const { labels } = template.metadata;
    expect([container.args, labels['app.kubernetes.io/component']]).toEqual([['serve', '$(SERVICE)'], name]);
    expect(find('Service', `pawl-${name}`).spec.selector).toEqual(labels);
    expect(find('PodDisruptionBudget', `pawl-${name}`).spec.selector.matchLabels).toEqual(labels);
    expect(template.spec.topologySpreadConstraints[0].labelSelector.matchLabels).toEqual(labels);
    expect(find('HorizontalPodAutoscaler', `pawl-${name}`).spec.scaleTargetRef.name).toBe(`pawl-${name}`);
    expect(container.ports.map(({ containerPort }) => `${containerPort}`)).toEqual([
      imageEnvironment.PAWL_PORT,
      imageEnvironment.PAWL_MONITOR_PORT,
    ]);

    const given = Object.assign(
      {},
      ...container.envFrom.map(({ configMapRef }) =>
        configMapRef ? find('ConfigMap', configMapRef.name).data : secret,
      ),
      ...container.env.filter(({ value }) => value).map(({ name, value }) => ({ [name]: value })),
    );
    expectToStart(name, given, (peer) => `http://pawl-${peer}:${find('Service', `pawl-${peer}`).spec.ports[0].port}`);
  });

  it("mounts the shared volume where metadata's blobs go", () => {
    const { containers, volumes } = find('Deployment', 'pawl-metadata').spec.template.spec;
    const mount = containers[0].volumeMounts.find(({ mountPath }) => mountPath === imageEnvironment.PAWL_DATA_DIR);
    const { claimName } = volumes.find(({ name }) => name === mount.name).persistentVolumeClaim;
    expect(find('PersistentVolumeClaim', claimName).spec.accessModes).toEqual(['ReadWriteMany']);
  });

  it('gives the runner its own token, its own image as tools, and no other secret', () => {
    const [{ image, env, envFrom }] = find('Deployment', 'pawl-runner').spec.template.spec.containers;
    expect(readByRunners).toEqual(expect.arrayContaining(env.map(({ name }) => name)));
    expect(env).toContainEqual({ name: 'PAWL_KUBERNETES_TOOLS_IMAGE', value: image });
    expect([envFrom, env.flatMap(({ valueFrom }) => valueFrom?.secretKeyRef.key ?? [])]).toEqual([
      undefined,
      ['PAWL_RUNNER_TOKEN'],
    ]);
  });
});

describe('docker-compose.yml', () => {
  const random = 'f'.repeat(64);
  const text = read('docker-compose.yml');
  const { services: containers } = parse(text.replace(/\$\{\w+:\?\}/g, random), { merge: true });

  it("fits Compose's schema", () => {
    const [command, ...args] =
      spawnSync('docker', ['compose', 'version']).status === 0 ? ['docker', 'compose'] : ['docker-compose'];
    const env = { ...process.env, ...Object.fromEntries(text.match(/(?<=\$\{)\w+/g).map((name) => [name, random])) };
    expect(spawnSync(command, [...args, 'config', '--quiet'], { env, encoding: 'utf8' })).toMatchObject({
      status: 0,
      stderr: '',
    });
  });

  it.each(SERVICE_NAMES)('runs %s with the settings that it reads', (name) => {
    expect(containers[name].command).toEqual(['serve', name]);
    expectToStart(name, containers[name].environment, (peer) => `http://${peer}:${imageEnvironment.PAWL_PORT}`);
  });

  it('keeps the runner to its own settings, and away from all but the gateway', () => {
    expect(readByRunners).toEqual(expect.arrayContaining(Object.keys(containers.runner.environment)));
    const neighbours = Object.keys(containers).filter((name) =>
      containers[name].networks.some((each) => containers.runner.networks.includes(each)),
    );
    expect(neighbours).toEqual(['gateway', 'runner']);
  });
});
