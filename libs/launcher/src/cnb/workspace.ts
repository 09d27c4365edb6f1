import type { BuildSpec, CnbImage, CnbImageBuild, CnbPipeline } from '@pawl/contracts';
import {
  capture,
  type Mount,
  quote,
  type Sandbox,
  SANDBOX_DIRECTORY,
  type SandboxProcess,
  type SandboxRequest,
} from '@pawl/executors';
import { randomUUID } from 'node:crypto';
import path from 'node:path';
import { environmentOf } from '../environment';
import type { LaunchOptions } from '../launch';
import { type Layout, layoutOf } from '../layout';
import { followProcess, type Following, type ProcessResult } from './follow-process';
import { CNB_WORKSPACE, mountsOf } from './mounts';
import type { Scope } from './scope';

const MEMORY_MIB_PER_CPU = 2048;
const MAX_FILE_CHARACTERS = 64_000_000;

/** Where a job's progress goes, and what ends it. */
export type Activity = Omit<Following, 'marker'>;

/** The build's folder, and the containers that see it: the pipeline's own, and those of jobs with an image. */
export class Workspace {
  /** The folders as the containers see them. */
  readonly inside: Layout;
  main?: Sandbox;
  private mounts: Mount[] = [];
  /** Relative to the build's folder. */
  private readonly source: string;

  constructor(
    private readonly spec: BuildSpec,
    private readonly pipeline: CnbPipeline,
    private readonly directory: string,
    private readonly options: Pick<LaunchOptions, 'executor' | 'server' | 'store'>,
  ) {
    this.inside = layoutOf(this.isHost ? directory : SANDBOX_DIRECTORY, spec);
    this.source = path.relative('/', layoutOf('/', spec).source);
  }

  private get isHost(): boolean {
    return this.options.executor.name === 'host';
  }

  /** Gets the pipeline's image ready and starts it. Gives the variables that are known only now. */
  async open(scope: Scope, activity: Activity): Promise<Record<string, string>> {
    const { executor } = this.options;
    const { build, volumes = [], endpoints = [] } = this.pipeline;
    const mounts = mountsOf(
      volumes.map((volume) => scope.substitute(volume)),
      this.inside.source,
      this.spec,
    );
    if (executor.name === 'container') this.mounts = mounts;
    else if (mounts.length > 0)
      await activity.log([`Warning: the ${executor.name} executor has no volumes, so their folders are not kept.`]);
    if (this.isHost) await activity.log(['The host executor uses no images: every script runs on the runner itself.']);
    const image =
      build && !this.isHost
        ? { name: await this.buildImage(scope.substituteWithin(build), scope, activity) }
        : scope.substituteWithin(this.pipeline.image);

    await this.seedDataVolumes(image, activity);
    this.main = await executor.open({ ...this.requestFor(image, activity), ports: endpoints });
    await this.main.start();
    const published = Object.entries(this.main.endpoints ?? {}).map(
      ([port, address]) => [`CNB_PIPELINE_ENDPOINT_${port}`, address] as const,
    );
    if (published.length < new Set(endpoints).size)
      throw new Error(`The ${executor.name} executor cannot publish endpoints.`);
    return { CNB_PIPELINE_DOCKER_IMAGE: image.name, ...Object.fromEntries(published) };
  }

  /** An image is made again only when its Dockerfile, its `versionBy` files, its target or its arguments change. */
  buildImage(build: CnbImageBuild, scope: Scope, { signal, ...activity }: Activity): Promise<string> {
    const { buildId, pipelineId, repository, pullRequest } = this.spec;
    const given = Object.entries(build.buildArgs).map(
      ([name, value]) => [name, value ?? scope.get(name) ?? ''] as const,
    );
    // What a fork builds must not be found by the repository's own builds.
    const owner = [pipelineId, repository.url, pullRequest?.fromFork && !pullRequest.buildsBase && pullRequest.number];
    return this.options.executor.buildImage({
      buildId,
      directory: this.directory,
      signal,
      log: (lines) => activity.log(lines),
      context: this.source,
      dockerfile: build.dockerfile,
      files: [...new Set([...build.by, ...build.versionBy])],
      keyFiles: [build.dockerfile, ...build.versionBy],
      target: build.target,
      buildArguments: Object.fromEntries(given),
      cacheKey: JSON.stringify([owner, process.arch, build.target, build.ignoreBuildArgsInVersion ? [] : given]),
    });
  }

  async runScript(
    commands: readonly string[],
    image: CnbImage | undefined,
    variables: Record<string, string>,
    activity: Activity,
  ): Promise<ProcessResult> {
    const own = image && !this.isHost ? await this.openFor(image, activity) : undefined;
    try {
      await own?.start();
      const marker = randomUUID();
      const link = this.isHost ? '' : `[ -e ${CNB_WORKSPACE} ] || ln -s "$PWD" ${CNB_WORKSPACE} 2>/dev/null; `;
      // Many scripts count on `set -o pipefail`, which a plain sh may lack.
      const wrapper = `${link}"$0" -c "$1"; echo "${marker}$?"; echo ${marker} >&2`;
      const choose = `exec /bin/sh -c ${quote(wrapper)} "$(command -v bash || echo /bin/sh)" "$1"`;
      const process = this.spawn(
        own ?? (this.main as Sandbox),
        ['/bin/sh', '-c', choose, 'sh', joined(commands)],
        variables,
      );
      return await followProcess(process, { ...activity, marker });
    } finally {
      await own?.close();
    }
  }

  async runPlugin(
    image: CnbImage,
    args: readonly string[],
    environment: Record<string, string>,
    activity: Activity,
  ): Promise<ProcessResult> {
    const request = { ...this.requestFor(image, activity), args, environment, workingDirectory: this.source };
    return followProcess(await this.options.executor.runImage(request), activity);
  }

  /** Through the pipeline's container, where a link cannot lead to the runner's files. */
  async readFile(file: string, signal: AbortSignal): Promise<string> {
    const text = await this.output('[ -f "$1" ] && exec cat -- "$1"', file, signal);
    if (text === undefined) throw new Error(`The file ${file} does not exist in the workspace, or is too large.`);
    return text;
  }

  /** All files below the source folder, apart from Git's and npm's. */
  async listFiles(signal: AbortSignal): Promise<string[]> {
    const found = await this.output(
      `find . \\( -name .git -o -name node_modules \\) -prune -o -type f -print || [ $? = 1 ]`,
      '',
      signal,
    );
    if (found === undefined) throw new Error("The workspace's files cannot be listed: the image needs `find`.");
    return found
      .split('\n')
      .filter(Boolean)
      .map((file) => file.slice('./'.length))
      .sort();
  }

  /** What `meta` and the other commands of a build need. */
  environmentIn(sandbox: Sandbox): Map<string, string> {
    const { server, store } = this.options;
    const environment = environmentOf(
      { ...this.spec, variant: { ...this.spec.variant, environment: {} } },
      this.inside,
      sandbox,
      server,
      store,
    );
    environment.delete('SCREWDRIVER');
    return environment;
  }

  private spawn(sandbox: Sandbox, command: [string, ...string[]], variables: Record<string, string>): SandboxProcess {
    const api = this.options.server && { CNB_API_ENDPOINT: `${sandbox.serverUrl}/v4` };
    const environment = { ...Object.fromEntries(this.environmentIn(sandbox)), ...variables, ...api };
    return sandbox.spawn(command, { environment, workingDirectory: this.source });
  }

  private async output(script: string, argument: string, signal: AbortSignal): Promise<string | undefined> {
    const process = this.spawn(this.main as Sandbox, ['/bin/sh', '-c', script, 'sh', argument], {});
    const stop = (): void => void process.terminate(0);
    signal.addEventListener('abort', stop);
    const { code, output, truncated } = await capture(process, { limit: MAX_FILE_CHARACTERS });
    signal.removeEventListener('abort', stop);
    return code === 0 && !truncated ? output : undefined;
  }

  private openFor(image: CnbImage, activity: Activity): Promise<Sandbox> {
    const { executor } = this.options;
    if (executor.name === 'kubernetes')
      throw new Error(
        'On Kubernetes a job cannot have an image of its own; that needs a runner with --executor container.',
      );
    return executor.open(this.requestFor(image, activity));
  }

  private requestFor({ name, user, password }: CnbImage, { signal, ...activity }: Activity): SandboxRequest {
    const { cpus, engine } = this.pipeline;
    const { server, store = server } = this.options;
    return {
      buildId: this.spec.buildId,
      directory: this.directory,
      image: name,
      credentials: user && password ? { user, password } : undefined,
      resources: { cpus, memoryMiB: cpus && Math.ceil(cpus * MEMORY_MIB_PER_CPU) },
      mounts: this.mounts,
      // On the host a job has whatever engine the runner's user has.
      engineSocket: engine && !this.isHost,
      serverUrl: store?.origin,
      signal,
      log: (lines) => activity.log(lines),
    };
  }

  /** A `data` volume starts with what the pipeline's image has at its path. */
  private async seedDataVolumes(image: CnbImage, activity: Activity): Promise<void> {
    const volumes = this.mounts.filter(({ mode }) => mode === 'build');
    if (volumes.length === 0) return;
    const mounts = volumes.map((volume, index) => ({ ...volume, target: `/pawl-seed/${index}` }));
    const sandbox = await this.options.executor.open({
      ...this.requestFor(image, activity),
      mounts,
      serverUrl: undefined,
    });
    try {
      await sandbox.start();
      const copies = volumes.map(
        ({ target }, index) => `{ [ ! -d ${quote(target)} ] || cp -R ${quote(`${target}/.`)} /pawl-seed/${index}; }`,
      );
      const { code, errors } = await capture(sandbox.spawn(['/bin/sh', '-c', copies.join(' && ')]));
      if (code !== 0) throw new Error(`A data volume cannot be filled from the image: ${errors.trim()}`);
    } finally {
      await sandbox.close();
    }
  }
}

/** Joins a list with `&&`. An item that has several lines or a comment would swallow that, so it gets braces. */
function joined(commands: readonly string[]): string {
  const items = commands.map((command) => command.trim()).filter(Boolean);
  if (items.length === 1) return items[0] as string;
  return items.map((item) => (/[\n#]|[;&]$/.test(item) ? `{ :; ${item}\n}` : item)).join(' && ');
}
