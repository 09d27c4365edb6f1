import { randomUUID } from 'node:crypto';
import { mkdir } from 'node:fs/promises';
import { hostname } from 'node:os';
import path from 'node:path';
import { digestOf } from '../digest';
import type { Executor, ImageBuild, ImageRun, Sandbox, SandboxProcess, SandboxRequest } from '../executor';
import { withinLimits } from '../limits';
import { SANDBOX_DIRECTORY } from '../remote-process';
import { TOOLKIT_DIRECTORY, toolkitHasNode } from '../toolkit';
import { buildImage, BUILT_IMAGES, removeBuiltImage } from './build-image';
import { type ContainerPlan, ContainerSandbox } from './container-sandbox';
import type { ContainerSettings } from './container-settings';
import { endpointsOf, publishOptions } from './endpoints';
import { Engine } from './engine';
import { provideImage } from './provide-image';
import { RootHelper } from './root-helper';
import { runEntrypoint } from './run-entrypoint';
import { ToolkitCache } from './toolkit-cache';
import { Usage } from './usage';
import { Volumes } from './volumes';

export const ENGINES = ['docker', 'podman'];

const DAY_MS = 24 * 60 * 60 * 1000;

/** Runs builds in containers of Docker or Podman, with the build's folder mounted. */
export class ContainerExecutor implements Executor {
  readonly name = 'container';
  private readonly toolkits: ToolkitCache;
  private readonly helper: RootHelper;
  private readonly volumes: Volumes;
  private readonly usage: { volumes: Usage; images: Usage };
  private readonly ownerLabel: string;
  private connected?: Promise<Engine>;
  private pruning?: NodeJS.Timeout;

  constructor(private readonly settings: ContainerSettings) {
    const state = path.resolve(settings.stateDirectory);
    this.toolkits = new ToolkitCache(settings.distDirectory, path.join(state, 'toolkits'));
    this.helper = new RootHelper(() => this.engine(), this.toolkits);
    this.usage = {
      volumes: new Usage(path.join(state, 'used/volumes')),
      images: new Usage(path.join(state, 'used/images')),
    };
    this.volumes = new Volumes(path.join(state, 'volumes'), this.helper, this.usage.volumes);
    this.ownerLabel = `pawl.runner=${digestOf(hostname(), state)}`;
  }

  /** Rejects, with the cause, unless a container really starts. */
  async check(): Promise<void> {
    await this.engine();
    if (toolkitHasNode) await this.helper.check();
  }

  async open(request: SandboxRequest): Promise<Sandbox> {
    const engine = await this.engine();
    return new ContainerSandbox(engine, await this.plan(engine, request), request, this.settings.startSeconds);
  }

  async runImage(request: ImageRun): Promise<SandboxProcess> {
    const engine = await this.engine();
    return runEntrypoint(engine, await this.plan(engine, request), request);
  }

  async buildImage(request: ImageBuild): Promise<string> {
    return buildImage(await this.engine(), request, this.settings, this.usage.images);
  }

  async release(directory: string, { succeeded } = { succeeded: false }): Promise<void> {
    try {
      await this.volumes.release(directory, succeeded);
    } finally {
      await Promise.all([
        this.helper.remove(directory),
        this.usage.volumes.release(directory),
        this.usage.images.release(directory),
      ]);
    }
  }

  /** Also removes the volumes and built images that have gone unused, now and from now on once a day. */
  async removeOrphans(): Promise<void> {
    this.pruning ??= setInterval(() => void this.prune(), DAY_MS).unref();
    const engine = await this.engine();
    const listed = await engine.call(['ps', '--all', '--quiet', `--filter=label=${this.ownerLabel}`]);
    const orphans = listed.split('\n').filter(Boolean);
    if (orphans.length > 0) await engine.remove(...orphans);
    await this.volumes.removeOrphans();
    await this.prune();
  }

  private async prune(): Promise<void> {
    const { keepDays } = this.settings;
    if (!keepDays) return;
    const time = Date.now() - keepDays * DAY_MS;
    const report = (error: Error): void => this.settings.onLeftover?.(error);
    await this.usage.volumes.prune(time, (key) => this.volumes.remove(key), report);
    await this.usage.images.prune(time, async (key) => removeBuiltImage(await this.engine(), key), report);
  }

  private async plan(engine: Engine, request: SandboxRequest): Promise<ContainerPlan> {
    const { buildId, directory, mounts = [], engineSocket, ports = [] } = request;
    const { network, socket, maximum } = this.settings;
    if (engineSocket && !socket)
      throw new Error("This runner does not give builds the container engine's socket (PAWL_CONTAINER_SOCKET).");
    if (directory.includes(':')) throw new Error(`${directory} cannot be mounted, because its path has a colon.`);

    // A job may name an image that an earlier build made.
    if (request.image.startsWith(BUILT_IMAGES))
      await this.usage.images.holdIfKnown(directory, request.image.slice(BUILT_IMAGES.length));
    const image = await provideImage(engine, request, this.settings);
    const volumes = [
      `${path.resolve(directory)}:${SANDBOX_DIRECTORY}:z`,
      `${await this.toolkits.current()}:${TOOLKIT_DIRECTORY}:ro,z`,
      ...(engineSocket ? [`${socket}:/var/run/docker.sock`] : []),
    ];
    for (const mount of mounts) volumes.push(await this.volumes.mount(directory, mount));
    const { cpus, memoryMiB } = withinLimits(request.resources, maximum);
    const name = `pawl-${buildId}-${randomUUID().slice(0, 8)}`;
    const options = [
      `--name=${name}`,
      `--label=${this.ownerLabel}`,
      '--pull=never',
      '--log-driver=none',
      ...volumes.map((volume) => `--volume=${volume}`),
      ...(network ? [`--network=${network}`] : []),
      ...publishOptions(ports, this.settings),
      ...(cpus ? [`--cpus=${Math.max(0.01, Math.min(cpus, engine.cpus)).toFixed(2)}`] : []),
      ...(memoryMiB ? [`--memory=${memoryMiB}m`, `--memory-swap=${memoryMiB}m`] : []),
    ];
    return { name, image, options, endpoints: () => endpointsOf(engine, name, ports, this.settings) };
  }

  /** An engine that is away fails the builds of that time, and is looked for again by the next. */
  private engine(): Promise<Engine> {
    return (this.connected ??= this.findEngine().catch((error: unknown) => {
      this.connected = undefined;
      throw error;
    }));
  }

  private async findEngine(): Promise<Engine> {
    const { engine, engineEnvironment = process.env, stateDirectory } = this.settings;
    const causes: string[] = [];
    for (const program of engine ? [engine] : ENGINES) {
      const found = await Engine.connect(program, engineEnvironment).catch(
        (error: Error) => void causes.push(error.message),
      );
      if (!found) continue;
      await mkdir(stateDirectory, { recursive: true, mode: 0o700 });
      return found;
    }
    throw new Error(`No container engine answers. ${causes.join(' ')}`);
  }
}
