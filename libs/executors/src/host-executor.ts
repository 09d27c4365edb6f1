import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdir } from 'node:fs/promises';
import path from 'node:path';
import type { Readable, Writable } from 'node:stream';
import type { Executor, Sandbox, SandboxProcess, SandboxRequest } from './executor';

// The watcher reads a pipe that only the runner holds open, so even a killed runner leaves no process behind.
const WITH_WATCHER = `( (trap '' TERM; read -r _ <&3; kill -s KILL 0) >/dev/null 2>&1 & ); exec "$@" 3<&- 2>&1`;

/** Runs builds as processes of the runner's own user. It isolates nothing, and ignores the job's image. */
export class HostExecutor implements Executor {
  readonly name = 'host';

  /** `toolsDirectory` holds `meta` and the other commands of a build. */
  constructor(private readonly toolsDirectory: string) {}

  async open({ directory }: SandboxRequest): Promise<Sandbox> {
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
      spawn(command) {
        const started = spawnGroup(command, directory, environment);
        processes.push(started);
        return started;
      },
      async close() {
        await Promise.all(processes.splice(0).map((each) => each.terminate(0)));
      },
    };
  }
}

function spawnGroup(command: readonly string[], cwd: string, env: Record<string, string>): SandboxProcess {
  const child = spawn('/bin/sh', ['-c', WITH_WATCHER, 'sh', ...command], {
    cwd,
    env,
    detached: true,
    stdio: ['pipe', 'pipe', 'ignore', 'pipe'],
  });
  const input = child.stdin as Writable;
  const output = child.stdout as Readable;
  const exited = once(child, 'exit').catch(() => undefined);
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
    if (!output.closed) await once(output, 'close', { signal: AbortSignal.timeout(graceMs) }).catch(() => undefined);
    signalGroup('SIGKILL');
    await exited;
    for (const stream of child.stdio) stream?.destroy();
  };
  return { input, output, terminate: (graceMs) => (terminated ??= terminate(graceMs)) };
}
