import { createInterface } from 'node:readline';
import { setTimeout as sleep } from 'node:timers/promises';
import { capture, tailOf } from '../capture';
import type { ProcessOptions, Sandbox, SandboxProcess, SandboxRequest, Variables } from '../executor';
import { isLoopback } from '../loopback';
import { type Connection, KEEP_ALIVE, SANDBOX_DIRECTORY, spawnRemote } from '../remote-process';
import { sandboxVariables } from '../sandbox-variables';
import { SANDBOX_HELPER, toolkitHasNode } from '../toolkit';
import { type Engine, lastWordsOf } from './engine';
import type { Image } from './provide-image';
import { openServerTunnel, type ServerTunnel, TUNNEL_SOCKET } from './server-tunnel';

export interface ContainerPlan {
  name: string;
  image: Image;
  /** For `run` and `create`. */
  options: string[];
}

/** One container, which idles while commands are started in it. It ends by itself if the runner dies. */
export class ContainerSandbox implements Sandbox {
  readonly directory = SANDBOX_DIRECTORY;
  environment: Variables;
  serverUrl?: string;
  private readonly connections = new Set<Connection>();
  private tunnel?: ServerTunnel;
  private closed?: Promise<void>;

  constructor(
    private readonly engine: Engine,
    private readonly plan: ContainerPlan,
    private readonly request: SandboxRequest,
    private readonly startSeconds: number,
  ) {
    this.environment = sandboxVariables(plan.image.environment);
    this.serverUrl = request.serverUrl;
  }

  async start(): Promise<void> {
    const { name, image, options } = this.plan;
    const localServer = this.serverUrl && isLoopback(this.serverUrl) ? new URL(this.serverUrl) : undefined;
    if (localServer && toolkitHasNode) this.tunnel = await openServerTunnel(localServer.href);

    const introduce = `echo "${image.runsAsRoot ? '0:0' : '$(id -u):$(id -g)'} $HOME"`;
    const container = this.connect([
      ...['run', '--rm', '--interactive', ...options, ...(this.tunnel ? [`--volume=${this.tunnel.mount}`] : [])],
      ...['--entrypoint=/bin/sh', image.id, '-c', `${introduce}; ${KEEP_ALIVE}`],
    ]);
    const [owner = '', home = '/'] = (await this.firstLineOf(container)).split(/ (.*)/);
    this.environment = { ...this.environment, HOME: home };
    if (!image.runsAsRoot) await this.handFolderTo(name, owner);

    if (!localServer) return;
    if (this.tunnel) {
      // It starts with the image's variables, in which there may be options for the image's own Node.
      const environment = { NODE_OPTIONS: '', LD_PRELOAD: '' };
      const port = await this.firstLineOf(this.spawn([...SANDBOX_HELPER, 'tunnel', TUNNEL_SOCKET], { environment }));
      localServer.host = `127.0.0.1:${port}`;
    } else {
      localServer.hostname = this.engine.isPodman ? 'host.containers.internal' : 'host.docker.internal';
    }
    this.serverUrl = localServer.href.replace(/\/$/, '');
  }

  spawn(command: readonly string[], options: ProcessOptions = {}): SandboxProcess {
    return spawnRemote((inner) => this.connect(['exec', '--interactive', this.plan.name, ...inner]), command, {
      ...options,
      environment: { ...this.environment, ...options.environment },
    });
  }

  close(): Promise<void> {
    return (this.closed ??= this.remove());
  }

  private async remove(): Promise<void> {
    // Podman keeps a container while a client that nobody reads is still attached to it.
    for (const connection of this.connections) connection.disconnect();
    await this.tunnel?.close();
    await this.engine.remove(this.plan.name);
  }

  private connect(args: string[]): Connection {
    const connection = this.engine.spawn(args);
    this.connections.add(connection);
    return connection;
  }

  private async handFolderTo(container: string, owner: string): Promise<void> {
    const chown = ['chown', '-hR', owner, SANDBOX_DIRECTORY];
    const { code = 127 } = await capture(this.connect(['exec', '--user=0', container, ...chown]));
    // Code 1 is what a read-only volume in the folder gives.
    if (code > 1 || !/^\d+:\d+$/.test(owner))
      throw new Error('An image whose user is not root needs `id` and `chown`, to be given the build folder.');
  }

  /** Waits for the line by which a process says that it runs. */
  private async firstLineOf(process: Omit<SandboxProcess, 'terminate'>): Promise<string> {
    const complaints = tailOf(process.errors, 4000);
    const lines = createInterface({ input: process.output });
    const settled = new AbortController();
    const signal = AbortSignal.any([this.request.signal, settled.signal]);
    const late = async (): Promise<never> => {
      await sleep(this.startSeconds * 1000, undefined, { signal });
      throw new Error(`The container did not start within ${this.startSeconds} seconds.`);
    };
    try {
      const first = await Promise.race([lines[Symbol.asyncIterator]().next(), late()]);
      if (!first.done) return first.value;
      const cause = lastWordsOf(await complaints) || `It ended with code ${await process.exited}.`;
      throw new Error(/\/bin\/sh.*(no such file|not found)/i.test(cause) ? 'The image has no /bin/sh.' : cause);
    } finally {
      settled.abort();
      lines.close();
      process.output.resume();
    }
  }
}
