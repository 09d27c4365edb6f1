import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdir } from 'node:fs/promises';
import path from 'node:path';
import { PassThrough } from 'node:stream';
import type { Executor, Sandbox, SandboxProcess, SandboxRequest, Variables } from './executor';
import { exitCodeOf } from './exit-code';
import { removeFolder } from './remove-folder';
import { unsupported } from './unsupported';

// The watcher reads a pipe that only the runner holds open, so even a killed runner leaves no process behind.
const WITH_WATCHER = `( (trap '' TERM; read -r _ <&3; kill -s KILL 0) >/dev/null 2>&1 & ); cd "$1" || exit 126; shift; exec "$@" 3<&-`;

/** Runs builds as processes of the runner's own user. It isolates nothing, and ignores the image and its resources. */
export class HostExecutor implements Executor {
  readonly name = 'host';

  /** `toolsDirectory` holds `meta` and the other commands of a build. */
  constructor(private readonly toolsDirectory: string) {}

  async open({ directory, serverUrl, mounts = [], engineSocket, ports = [] }: SandboxRequest): Promise<Sandbox> {
    if (mounts.length > 0) throw unsupported(this.name, 'mount volumes');
    if (engineSocket) throw unsupported(this.name, 'provide a container engine');
    const environment = {
      PATH: [this.toolsDirectory, path.dirname(process.execPath), process.env['PATH'] ?? '/usr/bin:/bin'].join(':'),
      HOME: path.join(directory, 'home'),
      LANG: 'C.UTF-8',
    };
    await mkdir(environment.HOME, { recursive: true });
    const processes: SandboxProcess[] = [];
    return {
      directory,
      environment,
      serverUrl,
      endpoints: Object.fromEntries(ports.map((port) => [port, `127.0.0.1:${port}`])),
      start: () => Promise.resolve(),
      spawn(command, options = {}) {
        const cwd = path.resolve(directory, options.workingDirectory ?? '.');
        const started = spawnGroup(command, cwd, { ...environment, ...options.environment });
        processes.push(started);
        return started;
      },
      async close() {
        await Promise.all(processes.splice(0).map((each) => each.terminate(0)));
      },
    };
  }

  runImage(): Promise<never> {
    return Promise.reject(unsupported(this.name, "run an image's entrypoint"));
  }

  buildImage(): Promise<never> {
    return Promise.reject(unsupported(this.name, 'build images'));
  }

  release(directory: string): Promise<void> {
    return removeFolder(directory);
  }

  /** The watchers leave none. */
  removeOrphans(): Promise<void> {
    return Promise.resolve();
  }
}

function spawnGroup(command: readonly string[], cwd: string, env: Variables): SandboxProcess {
  const child = spawn('/bin/sh', ['-c', WITH_WATCHER, 'sh', cwd, ...command], {
    env,
    detached: true,
    stdio: ['pipe', 'pipe', 'pipe', 'pipe'],
  });
  const input = child.stdin;
  // Node drops the output of a child that ends before anyone reads.
  const output = child.stdout.pipe(new PassThrough());
  const errors = child.stderr.pipe(new PassThrough());
  const exited = exitCodeOf(child);
  // Writing to a shell that has ended is no fault; its output says how it ended.
  input.on('error', () => undefined);
  let terminated: Promise<void> | undefined;

  const signalGroup = (signal: NodeJS.Signals): void => {
    try {
      if (child.pid) process.kill(-child.pid, signal);
    } catch {
      // The group has ended already.
    }
  };
  const terminate = async (graceMs: number): Promise<void> => {
    signalGroup('SIGTERM');
    // The pipe closes with the last process that holds it. `output` would also wait for its reader.
    if (!child.stdout.closed)
      await once(child.stdout, 'close', { signal: AbortSignal.timeout(graceMs) }).catch(() => undefined);
    signalGroup('SIGKILL');
    await exited;
    for (const stream of child.stdio) stream?.destroy();
    for (const stream of [output, errors]) stream.end();
  };
  return { input, output, errors, exited, terminate: (graceMs) => (terminated ??= terminate(graceMs)) };
}
