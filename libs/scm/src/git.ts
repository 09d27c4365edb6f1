import { StartupError } from '@pawl/contracts';
import { execFile } from 'node:child_process';

const TIMEOUT_MS = 10 * 60_000;
const MAX_OUTPUT_BYTES = 64 * 1024 * 1024;
const REPOSITORY_VARIABLES = ['GIT_DIR', 'GIT_WORK_TREE', 'GIT_INDEX_FILE', 'GIT_OBJECT_DIRECTORY'];

/** Git ran and said no. The message is its reason, in one line. */
export class GitError extends Error {}

interface GitOptions {
  cwd?: string;
  signal?: AbortSignal;
  timeoutMs?: number;
}

/** Runs Git without a shell and without prompts. Callers put `--` before anything that a user wrote. */
export function git(args: string[], { cwd, signal, timeoutMs = TIMEOUT_MS }: GitOptions = {}): Promise<Buffer> {
  const env: NodeJS.ProcessEnv = {
    ...process.env,
    LC_ALL: 'C',
    GIT_TERMINAL_PROMPT: '0',
    GIT_ALLOW_PROTOCOL: 'file:git:http:https:ssh',
  };
  for (const name of REPOSITORY_VARIABLES) delete env[name];
  return new Promise((resolve, reject) => {
    const options = { cwd, env, signal, timeout: timeoutMs, maxBuffer: MAX_OUTPUT_BYTES, encoding: 'buffer' as const };
    execFile('git', args, options, (error, stdout, stderr) => {
      if (!error) resolve(stdout);
      else if (error.code === 'ENOENT') reject(new StartupError('Git is not installed, or not on PATH.'));
      else
        reject(
          new GitError(error.killed ? 'Git did not answer in time' : (reasonIn(stderr.toString()) ?? error.message)),
        );
    });
  });
}

export async function requireGit(): Promise<void> {
  await git(['--version']);
}

function reasonIn(stderr: string): string | undefined {
  return /^(?:fatal|error): (.*?)\.?$/m.exec(stderr)?.[1];
}
