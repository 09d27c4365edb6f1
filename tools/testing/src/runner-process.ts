import { type ChildProcess, spawn } from 'node:child_process';
import { executable } from './command';
import type { TestPawl } from './pawl';
import { temporaryFolder } from './temporary-folder';
import { until } from './until';

export interface RunnerProcess {
  child: ChildProcess;
  output(): string;
  /** The exit code, or null after a signal that it did not handle. */
  exited: Promise<number | null>;
}

/** The built `pawl runner`, joined to a server. Without other orders it uses the host executor. */
export async function startRunner(
  pawl: TestPawl,
  args: string[] = [],
  env: Record<string, string> = {},
): Promise<RunnerProcess> {
  const child = spawn(process.execPath, [executable('pawl'), 'runner', ...args], {
    env: {
      PATH: process.env['PATH'],
      PAWL_URL: pawl.server.url,
      PAWL_TOKEN: pawl.adminToken,
      PAWL_EXECUTOR: 'host',
      XDG_CACHE_HOME: temporaryFolder(),
      ...env,
    },
    timeout: 300_000,
    killSignal: 'SIGKILL',
  });
  let printed = '';
  for (const stream of [child.stdout, child.stderr])
    stream.on('data', (chunk: Buffer) => (printed += chunk.toString()));
  const exited = new Promise<number | null>((resolve) => child.once('close', resolve));
  await until(() => {
    if (child.exitCode !== null) throw new Error(`The runner did not start:\n${printed}`);
    return printed.includes('takes builds from');
  });
  return { child, output: () => printed, exited };
}
