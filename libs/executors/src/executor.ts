import type { Readable, Writable } from 'node:stream';

export interface SandboxRequest {
  buildId: number;
  image: string;
  annotations: Record<string, unknown>;
  /** The build's folder on the runner's machine. */
  directory: string;
  signal: AbortSignal;
}

/** A place where one build's commands run. */
export interface Sandbox {
  /** Where the commands see the build's folder. */
  readonly directory: string;
  /** The variables that every command starts with, PATH among them. */
  readonly environment: Readonly<Record<string, string>>;
  /** Processes may overlap: one that a step left in the background lives until `close`. */
  spawn(command: readonly [string, ...string[]]): SandboxProcess;
  /** Ends every process. It may be called again. */
  close(): Promise<void>;
}

export interface SandboxProcess {
  readonly input: Writable;
  readonly output: Readable;
  /** Ends the process and all that it started: politely first, by force after `graceMs`. */
  terminate(graceMs: number): Promise<void>;
}

export interface Executor {
  readonly name: string;
  /** Rejects, with the cause in words for the user, if the build cannot be given a sandbox. */
  open(request: SandboxRequest): Promise<Sandbox>;
}
