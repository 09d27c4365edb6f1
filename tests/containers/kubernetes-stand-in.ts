import { containerEnvironment, temporaryFolder } from '@pawl/testing';
import { Pod } from 'kubernetes-models/v1/Pod';
import { Secret } from 'kubernetes-models/v1/Secret';
import { execFile, spawn } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { chmodSync } from 'node:fs';
import { createServer, type IncomingMessage } from 'node:http';
import type { AddressInfo } from 'node:net';
import path from 'node:path';
import { json } from 'node:stream/consumers';
import { promisify } from 'node:util';
import { type WebSocket, WebSocketServer } from 'ws';

const NAMESPACE = 'builds';
const PROTOCOL = 'v5.channel.k8s.io';
const ROUTE = /^\/api\/v1\/namespaces\/([^/]+)\/(pods|secrets)(?:\/([^/]+))?(\/exec)?$/;
const DNS_LABEL = /^[a-z\d]([a-z\d-]{0,61}[a-z\d])?$/;
const NAME_PART = '[A-Za-z\\d]([\\w.-]{0,61}[A-Za-z\\d])?';
const QUANTITY = /^\d+(\.\d+)?(m|[KMG]i)?$/;

const env = containerEnvironment();
const podman = (...args: string[]) => promisify(execFile)('podman', args, { env });
const refusal = (code: number, message: string) => Object.assign(new Error(message), { status: code });

/**
 * The part of a Kubernetes API server and kubelet that Pawl uses, on loopback. It checks each object against the API's
 * schema and naming rules, and runs a pod's containers with Podman.
 */
export class KubernetesStandIn {
  readonly objects = { pods: new Map(), secrets: new Map() };
  /** Every URL and body that it was sent, except secrets. */
  readonly received: string[] = [];
  /** Why no node takes new pods, and why the API refuses them. */
  unschedulable?: string;
  forbidden?: string;
  kubeconfig = '';
  private readonly token = randomUUID();
  private readonly starts = new Map<string, Promise<void>>();
  private readonly sockets = new WebSocketServer({ noServer: true, handleProtocols: () => PROTOCOL });
  private readonly server = createServer(async (request, response) => {
    const [code, body] = await this.answer(request).catch(({ status = 500, message }) => [
      status,
      { kind: 'Status', status: 'Failure', code: status, message },
    ]);
    response.writeHead(code, { 'content-type': 'application/json' }).end(JSON.stringify(body));
  });

  async start() {
    this.server.on('upgrade', (request, socket, head) => {
      try {
        const { name, query } = this.route(request);
        const { status } = this.find('pods', name);
        if (!status.containerStatuses?.some((each) => each.name === query.get('container') && each.state.running))
          throw refusal(400, 'the container is not running');
        if (!request.headers['sec-websocket-protocol']?.includes(PROTOCOL)) throw refusal(400, 'wrong protocol');
        this.sockets.handleUpgrade(request, socket, head, (client) => this.exec(client, name, query));
      } catch (error) {
        socket.end(`HTTP/1.1 ${error.status} Refused\r\n\r\n`);
      }
    });
    await once(this.server.listen(0, '127.0.0.1'), 'listening');
    const server = `http://127.0.0.1:${(this.server.address() as AddressInfo).port}`;
    const config = JSON.stringify({
      'current-context': 'test',
      contexts: [{ name: 'test', context: { cluster: 'test', user: 'test', namespace: NAMESPACE } }],
      // The client takes plain HTTP only with this flag.
      clusters: [{ name: 'test', cluster: { server, 'insecure-skip-tls-verify': true } }],
      users: [{ name: 'test', user: { token: this.token } }],
    });
    this.kubeconfig = path.join(temporaryFolder({ config }), 'config');
    return this;
  }

  async stop() {
    for (const client of this.sockets.clients) client.terminate();
    for (const name of this.objects.pods.keys()) await this.deletePod(name);
    this.server.close().closeAllConnections();
  }

  async deletePod(name: string) {
    await this.starts.get(name);
    await podman('rm', '--force', '--time=0', '--ignore', name);
    this.objects.pods.delete(name);
  }

  private route({ url = '', headers }: IncomingMessage) {
    const { pathname, searchParams: query } = new URL(url, 'http://127.0.0.1');
    this.received.push(decodeURIComponent(url));
    if (headers.authorization !== `Bearer ${this.token}`) throw refusal(401, 'Unauthorized');
    const [, namespace, kind, name] = ROUTE.exec(pathname) ?? [];
    if (namespace !== NAMESPACE) throw refusal(403, `no access to the namespace "${namespace}"`);
    return { kind, name, query };
  }

  private find(kind: string, name: string) {
    if (!this.objects[kind].has(name)) throw refusal(404, `${kind} "${name}" not found`);
    return this.objects[kind].get(name);
  }

  private async answer(request: IncomingMessage): Promise<[number, unknown]> {
    const { kind, name, query } = this.route(request);
    if (request.method === 'POST') return [201, this.create(kind, await json(request))];
    if (!name) {
      const items = [...this.objects[kind].values()];
      return [200, { items: items.filter(({ metadata }) => query.get('labelSelector')! in metadata.labels) }];
    }
    const object = this.find(kind, name);
    if (request.method === 'PATCH') {
      if (request.headers['content-type'] !== 'application/merge-patch+json') throw refusal(415, 'not a merge patch');
      Object.assign(object.metadata.annotations, (await json(request)).metadata.annotations);
    }
    if (request.method === 'DELETE') await (kind === 'pods' ? this.deletePod(name) : this.objects[kind].delete(name));
    return [200, object];
  }

  private create(kind: string, object) {
    if (this.forbidden) throw refusal(403, this.forbidden);
    validate(kind, object);
    const { name } = object.metadata;
    if (this.objects[kind].has(name)) throw refusal(409, `${kind} "${name}" already exists`);
    this.objects[kind].set(name, object);
    if (kind === 'secrets') return object;
    this.received.push(JSON.stringify(object));
    object.status = { phase: 'Pending' };
    if (this.unschedulable)
      object.status.conditions = [
        { type: 'PodScheduled', status: 'False', reason: 'Unschedulable', message: this.unschedulable },
      ];
    else this.starts.set(name, this.run(object));
    return object;
  }

  private async run({ metadata, spec, status }) {
    const folders = Object.fromEntries(spec.volumes.map(({ name }) => [name, temporaryFolder()]));
    for (const folder of Object.values<string>(folders)) chmodSync(folder, 0o777);
    for (const container of [...spec.initContainers, ...spec.containers]) {
      const { name, image, command, stdin, volumeMounts } = container;
      const isInit = spec.initContainers.includes(container);
      const state = await podman(
        ...['run', '--pull=never', ...(isInit ? ['--rm'] : ['--detach', `--name=${metadata.name}`])],
        ...(stdin ? ['--interactive'] : []),
        ...volumeMounts.map(
          (each) => `--volume=${folders[each.name]}:${each.mountPath}:${each.readOnly ? 'ro' : 'rw'}`,
        ),
        ...[`--entrypoint=${command[0]}`, image, ...command.slice(1)],
      ).then(
        () => (isInit ? { terminated: { exitCode: 0 } } : { running: {} }),
        ({ code, stderr }) =>
          /image not known/.test(stderr)
            ? { waiting: { reason: 'ImagePullBackOff', message: `Back-off pulling image "${image}"` } }
            : { terminated: { exitCode: code, message: stderr } },
      );
      (status[isInit ? 'initContainerStatuses' : 'containerStatuses'] ??= []).push({ name, image, state });
      if ('running' in state) status.phase = 'Running';
      else if (!('terminated' in state) || state.terminated.exitCode !== 0) return;
    }
  }

  private exec(client: WebSocket, pod: string, query: URLSearchParams) {
    const child = spawn('podman', ['exec', '--interactive', pod, ...query.getAll('command')], { env });
    child.stdin.on('error', () => undefined);
    client.on('message', (frame: Buffer) => {
      if (frame[0] === 255 && frame[1] === 0) child.stdin.end();
      else if (frame[0] === 0) child.stdin.write(frame.subarray(1));
    });
    const send = (channel: number, data: Buffer, sent?) => client.send(Buffer.concat([Buffer.of(channel), data]), sent);
    [child.stdout, child.stderr].forEach((stream, index) =>
      stream.on('data', (data) => stream.pause() && send(index + 1, data, () => stream.resume())),
    );
    child.on('close', (code) => {
      const details = { causes: [{ reason: 'ExitCode', message: String(code) }] };
      const status = code === 0 ? { status: 'Success' } : { status: 'Failure', reason: 'NonZeroExitCode', details };
      send(3, Buffer.from(JSON.stringify(status)), () => client.close());
    });
    client.on('close', () => child.kill('SIGKILL'));
  }
}

function validate(kind: string, object) {
  const check = (valid: unknown, problem: string) => {
    if (!valid) throw refusal(422, problem);
  };
  try {
    (kind === 'pods' ? new Pod(object) : new Secret(object)).validate();
  } catch (error) {
    throw refusal(422, error.message);
  }
  const { name, labels = {}, annotations = {} } = object.metadata;
  check(DNS_LABEL.test(name), `metadata.name: invalid value "${name}"`);
  for (const key of Object.keys({ ...labels, ...annotations }))
    check(new RegExp(`^([a-z\\d.-]+/)?${NAME_PART}$`).test(key), `invalid key "${key}"`);
  for (const value of Object.values<string>(labels))
    check(new RegExp(`^(${NAME_PART})?$`).test(value), `invalid label value "${value}"`);
  if (kind === 'secrets') return check(JSON.parse(object.stringData['.dockerconfigjson']).auths, 'no logins');

  const { volumes, initContainers, containers } = object.spec;
  for (const { name, image, volumeMounts, resources } of [...initContainers, ...containers]) {
    check(DNS_LABEL.test(name) && image, `invalid container "${name}"`);
    for (const mount of volumeMounts)
      check(
        volumes.some(({ name }) => name === mount.name),
        `no volume "${mount.name}"`,
      );
    for (const amount of [resources.requests, resources.limits].flatMap((each) => Object.values<string>(each ?? {})))
      check(QUANTITY.test(amount), `invalid quantity "${amount}"`);
  }
}
