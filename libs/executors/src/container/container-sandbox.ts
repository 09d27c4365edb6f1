import { capture, tailOf } from '../capture';
import type { ProcessOptions, Sandbox, SandboxProcess, SandboxRequest, Variables } from '../executor';
import { firstLineOf } from '../first-line';
import { type Connect, type Connection, KEEP_ALIVE, SANDBOX_DIRECTORY, spawnRemote } from '../remote-process';
import { sandboxVariables } from '../sandbox-variables';
import { isLoopback, openTunnel } from '../server-tunnel';
import { toolkitHasNode } from '../toolkit';
import { type Engine, lastWordsOf } from './engine';
import type { Image } from './provide-image';

export interface ContainerPlan {
  name: string;
  image: Image;
  /** For `run` and `create`. */
  options: string[];
  /** Asks the running container. */
  endpoints(): Promise<Record<number, string>>;
}

/** One container, which idles while commands are started in it. It ends by itself if the runner dies. */
export class ContainerSandbox implements Sandbox {
  readonly directory = SANDBOX_DIRECTORY;
  environment: Variables;
  serverUrl?: string;
  endpoints?: Record<number, string>;
  private readonly connections = new Set<Connection>();
  private readonly exec: Connect = (command) => this.connect(['exec', '--interactive', this.plan.name, ...command]);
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
    const { serverUrl, signal } = this.request;
    const introduce = `echo "${image.runsAsRoot ? '0:0' : '$(id -u):$(id -g)'} $HOME"`;
    const command = ['--entrypoint=/bin/sh', image.id, '-c', `${introduce}; ${KEEP_ALIVE}`];
    const container = this.connect(['run', '--rm', '--interactive', ...options, ...command]);
    const complaints = tailOf(container.errors, 4000);
    const introduction = await firstLineOf(container.output, this.startSeconds, signal);
    if (introduction === undefined) {
      const cause = lastWordsOf(await complaints) || `It ended with code ${await container.exited}.`;
      throw new Error(/\/bin\/sh.*(no such file|not found)/i.test(cause) ? 'The image has no /bin/sh.' : cause);
    }
    const [owner = '', home = '/'] = introduction.split(/ (.*)/);
    this.environment = { ...this.environment, HOME: home };
    if (!image.runsAsRoot) await this.handFolderTo(name, owner);
    this.endpoints = await this.plan.endpoints();
    if (serverUrl && isLoopback(serverUrl)) this.serverUrl = await this.reach(serverUrl);
  }

  spawn(command: readonly string[], options: ProcessOptions = {}): SandboxProcess {
    return spawnRemote(this.exec, command, {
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

  private async reach(localServer: string): Promise<string> {
    if (toolkitHasNode) return openTunnel(this.exec, localServer, this.startSeconds, this.request.signal);
    // The engines of other systems run in a virtual machine, and have a name for the loopback address outside it.
    const url = new URL(localServer);
    url.hostname = this.engine.isPodman ? 'host.containers.internal' : 'host.docker.internal';
    return url.href.replace(/\/$/, '');
  }
}
