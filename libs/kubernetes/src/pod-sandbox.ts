import {
  capture,
  type Connection,
  helperCommand,
  isLoopback,
  openTunnel,
  type ProcessOptions,
  type Sandbox,
  SANDBOX_DIRECTORY,
  type SandboxProcess,
  type SandboxRequest,
  sandboxVariables,
  spawnRemote,
  tailOf,
  type Variables,
} from '@pawl/executors';
import { readdir } from 'node:fs/promises';
import { pipeline } from 'node:stream/promises';
import { setTimeout as sleep } from 'node:timers/promises';
import { create as pack } from 'tar';
import type { Cluster, ClusterError } from './cluster';
import type { KubernetesSettings } from './kubernetes-settings';
import { BUILD_CONTAINER, expiryIn } from './pod-manifest';
import { type Progress, progressOf } from './pod-progress';

const MAX_POLL_MS = 1000;

/** One pod. The build's folder is copied into it at the start, and never back. */
export class PodSandbox implements Sandbox {
  readonly directory = SANDBOX_DIRECTORY;
  serverUrl?: string;
  environment = sandboxVariables({});
  private readonly connections = new Set<Connection>();
  private readonly renewal: NodeJS.Timeout;
  private closed?: Promise<void>;

  constructor(
    private readonly cluster: Cluster,
    private readonly name: string,
    private readonly request: SandboxRequest,
    private readonly settings: KubernetesSettings,
  ) {
    const { orphanSeconds } = settings;
    this.serverUrl = request.serverUrl;
    // A renewal that fails is made up for by the next.
    const renew = (): void => void cluster.annotatePod(name, expiryIn(orphanSeconds)).catch(() => undefined);
    this.renewal = setInterval(renew, (orphanSeconds * 1000) / 5).unref();
  }

  async waitUntilRunning(): Promise<void> {
    const { signal, log } = this.request;
    const { startSeconds } = this.settings;
    const deadline = Date.now() + startSeconds * 1000;
    let shown: string | undefined;
    for (let delay = 50; ; delay = Math.min(delay * 2, MAX_POLL_MS)) {
      const { state, detail } = await this.cluster
        .readPod(this.name)
        .then(progressOf, (error: ClusterError): Progress => {
          if (!error.isTemporary) throw error;
          return { state: 'waiting', detail: error.message };
        });
      if (state === 'running') return;
      if (state === 'failed') throw new Error(`The pod ${this.name} cannot start: ${detail}`);
      if (Date.now() > deadline)
        throw new Error(`The pod ${this.name} did not start within ${startSeconds} seconds: ${detail}`);
      if (detail !== shown) await log?.([`Pod ${this.cluster.namespace}/${this.name}: ${(shown = detail)}`]);
      await sleep(delay, undefined, { signal });
    }
  }

  async start(): Promise<void> {
    const { serverUrl, signal } = this.request;
    const stop = (): void => this.disconnect();
    signal.throwIfAborted();
    signal.addEventListener('abort', stop);
    try {
      this.environment = sandboxVariables(await this.upload());
      if (serverUrl && isLoopback(serverUrl))
        this.serverUrl = await openTunnel(
          (command) => this.connect(command),
          serverUrl,
          this.settings.startSeconds,
          signal,
        );
    } finally {
      signal.removeEventListener('abort', stop);
    }
  }

  spawn(command: readonly string[], options: ProcessOptions = {}): SandboxProcess {
    return spawnRemote((inner) => this.connect(inner), command, {
      ...options,
      environment: { ...this.environment, ...options.environment },
    });
  }

  close(): Promise<void> {
    clearInterval(this.renewal);
    this.disconnect();
    return (this.closed ??= this.cluster.remove(this.name, { withSecret: this.request.credentials !== undefined }));
  }

  /** Gives the image's own variables, which only a process in the pod can tell. */
  private async upload(): Promise<Variables> {
    const { directory } = this.request;
    const entries = await readdir(directory);
    if (entries.length > 0) {
      const unpack = this.connect(helperCommand('unpack', SANDBOX_DIRECTORY));
      const archive = pack(
        { cwd: directory, portable: true, strict: true },
        entries.map((entry) => `./${entry}`),
      );
      const [errors, code] = await Promise.all([
        tailOf(unpack.errors, 2000),
        unpack.exited,
        tailOf(unpack.output, 1),
        pipeline(archive, unpack.input),
      ]);
      if (code !== 0) throw new Error(`The build's folder could not be copied into the pod: ${errors.trim()}`);
    }
    const { code, output, errors } = await capture(this.connect(helperCommand('variables')));
    if (code !== 0) throw new Error(`Pawl's commands do not run in the pod: ${errors.trim()}`);
    return JSON.parse(output) as Variables;
  }

  private connect(command: readonly string[]): Connection {
    const connection = this.cluster.exec(this.name, BUILD_CONTAINER, command);
    this.connections.add(connection);
    return connection;
  }

  private disconnect(): void {
    for (const connection of this.connections) connection.disconnect();
  }
}
