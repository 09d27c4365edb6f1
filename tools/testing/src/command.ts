import { spawn } from 'node:child_process';
import { once } from 'node:events';
import path from 'node:path';
import { text } from 'node:stream/consumers';

export interface CommandResult {
  code: number | null;
  stdout: string;
  stderr: string;
}

interface CommandOptions {
  cwd?: string;
  env?: NodeJS.ProcessEnv;
  input?: string;
}

export const executable = (name: string): string => path.resolve('dist/bin', name);

/** Runs a built command, such as `pawl`, with none of this process's variables but PATH. */
export function runCommand(name: string, args: string[], options: CommandOptions = {}): Promise<CommandResult> {
  return runScript(executable(name), args, options);
}

export async function runScript(
  script: string,
  args: string[],
  { cwd, env, input = '' }: CommandOptions,
): Promise<CommandResult> {
  const child = spawn(process.execPath, [script, ...args], {
    cwd,
    // Left to choose, Pawl would take a container engine and ask a registry for the job's image.
    env: { PATH: process.env['PATH'], PAWL_EXECUTOR: 'host', XDG_CACHE_HOME: process.env['PAWL_TEST_ROOT'], ...env },
    timeout: 280_000,
  });
  child.stdin.on('error', () => undefined).end(input);
  const [stdout, stderr] = await Promise.all([text(child.stdout), text(child.stderr), once(child, 'close')]);
  return { code: child.exitCode, stdout, stderr };
}
