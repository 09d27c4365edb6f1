import type { Readable, Writable } from 'node:stream';

export type Variables = Readonly<Record<string, string>>;

export interface Resources {
  cpus?: number;
  memoryMiB?: number;
  diskGiB?: number;
}

export interface RegistryCredentials {
  user: string;
  password: string;
}

export interface Mount {
  /** Mounts of one name share their content. The caller scopes it, for example by pipeline. */
  volume: string;
  /** An absolute path in the sandbox. */
  target: string;
  /**
   * - `read-write`, `read-only`: the volume itself, which outlives the build.
   * - `copy-on-write`: the build's own copy, which replaces the volume if the build succeeds.
   * - `throwaway-copy`: the build's own copy, which is never kept.
   * - `build`: an empty volume that the sandboxes of one build share.
   */
  mode: 'read-write' | 'read-only' | 'copy-on-write' | 'throwaway-copy' | 'build';
}

export interface BuildRequest {
  buildId: number;
  /** The build's folder on the runner's machine. Sandboxes that name the same one share it. */
  directory: string;
  signal: AbortSignal;
  /** Takes progress in words for the user, such as that of a pull. */
  log?: (lines: string[]) => Promise<void>;
}

export interface SandboxRequest extends BuildRequest {
  image: string;
  /** For the image's registry. */
  credentials?: RegistryCredentials;
  resources?: Resources;
  mounts?: readonly Mount[];
  /** Asks for the container engine's socket, which the operator must have allowed. */
  engineSocket?: boolean;
  /** TCP ports to make reachable from outside the sandbox. */
  ports?: readonly number[];
  /** Pawl's server as the runner reaches it, without a final slash. */
  serverUrl?: string;
}

export interface ProcessOptions {
  /** Added to the sandbox's own. They never appear on a command line. */
  environment?: Variables;
  /** Relative to the build's folder, or absolute in the sandbox. */
  workingDirectory?: string;
}

export interface ImageRun extends SandboxRequest, ProcessOptions {
  /** For the image's entrypoint. Without any, its default command runs. */
  args?: readonly string[];
}

export interface ImageBuild extends BuildRequest {
  /** The context's root, relative to the build's folder. The other paths are relative to it. */
  context: string;
  dockerfile: string;
  /** The files and folders that the Dockerfile may copy. */
  files: readonly string[];
  target?: string;
  buildArguments?: Variables;
  /** An image that was built under this key is used again. The caller scopes it, and covers all inputs with it. */
  cacheKey: string;
  /** Files and folders whose content counts as a part of the key. */
  keyFiles?: readonly string[];
}

/** A place where one build's commands run. The order of calls is `start`, any number of `spawn`, `close`. */
export interface Sandbox {
  /** Where the commands see the build's folder. */
  readonly directory: string;
  /** The variables that every command starts with, PATH among them. */
  readonly environment: Variables;
  /** The request's `serverUrl` as the commands reach it, once started. */
  readonly serverUrl?: string;
  /** `address:port` for each of the request's `ports`, once started. Absent if the executor publishes none. */
  readonly endpoints?: Readonly<Record<number, string>>;
  /**
   * Hands the build's folder over. From now on the runner reads and writes it only through commands in the sandbox: its
   * own copy may be stale, and a link that the build made may lead anywhere.
   */
  start(): Promise<void>;
  /** Processes may overlap: one that a step left in the background lives until `close`. */
  spawn(command: readonly [string, ...string[]], options?: ProcessOptions): SandboxProcess;
  /** Ends every process. It may be called again, and without `start`. */
  close(): Promise<void>;
}

/** Both `output` and `errors` must be read: a process waits for its reader. */
export interface SandboxProcess {
  readonly input: Writable;
  readonly output: Readable;
  readonly errors: Readable;
  /** The exit code, 128 + n after signal n, or undefined if it was lost with the sandbox. It never rejects. */
  readonly exited: Promise<number | undefined>;
  /** Ends the process and all that it started: politely first, by force after `graceMs`. */
  terminate(graceMs: number): Promise<void>;
}

/** Builds may use one executor at the same time. What it cannot do, it rejects with the cause in words for the user. */
export interface Executor {
  readonly name: 'host' | 'container' | 'kubernetes';
  /** Gets the image ready. Nothing of the image touches the build's folder before `Sandbox.start`. */
  open(request: SandboxRequest): Promise<Sandbox>;
  /** Runs an image's own entrypoint over the build's folder, which it sees where sandboxes do. */
  runImage(request: ImageRun): Promise<SandboxProcess>;
  /** Gives a name that `open` and `runImage` take. */
  buildImage(request: ImageBuild): Promise<string>;
  /** Removes a build's folder and volumes, after its sandboxes have closed. It may be called again. */
  release(directory: string, outcome?: { succeeded: boolean }): Promise<void>;
  /** Removes what a crashed runner left behind. Call it before the first build. */
  removeOrphans(): Promise<void>;
}
