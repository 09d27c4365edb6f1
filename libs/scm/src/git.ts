import { type GitCredential, StartupError } from '@pawl/contracts';
import { spawn } from 'node:child_process';
import { withCredential } from './credentials';

const TIMEOUT_MS = 10 * 60_000;
const MAX_OUTPUT_BYTES = 64 * 1024 * 1024;
const MAX_ERROR_CHARACTERS = 16_384;
const REPOSITORY_VARIABLES = /^GIT_(DIR|WORK_TREE|INDEX_FILE|OBJECT_DIRECTORY|COMMON_DIR|NAMESPACE)$/;
const NETWORK_PROTOCOLS = 'git:http:https:ssh';

/** Git ran and said no. The message is its reason, in one line. */
export class GitError extends Error {
  constructor(
    message: string,
    /** All that Git printed. */
    readonly output = message,
  ) {
    super(message);
  }
}

/** A repository elsewhere, and what opens it. */
export interface Remote {
  url: string;
  credential?: GitCredential;
}

export interface GitOptions {
  cwd?: string;
  signal?: AbortSignal;
  timeoutMs?: number;
  input?: string;
  env?: Record<string, string>;
  /** Given for a command that reaches out. Only a `file:` remote may lead Git to this machine's files. */
  remote?: Remote;
}

/** Runs Git without a shell and without prompts. Callers put `--` before anything that a user wrote. */
export function git(args: string[], options: GitOptions = {}): Promise<Buffer> {
  const { remote } = options;
  if (!remote) return run(args, options);
  const protocols = remote.url.startsWith('file:') ? `file:${NETWORK_PROTOCOLS}` : NETWORK_PROTOCOLS;
  return withCredential(remote, ({ config, env }) =>
    run([...config.flatMap((entry) => ['-c', entry]), ...args], {
      ...options,
      env: { ...options.env, ...env, GIT_ALLOW_PROTOCOL: protocols },
    }),
  );
}

export async function requireGit(): Promise<void> {
  await git(['--version']);
}

/** Gives undefined if Git says no, for a reason that matches if one is given. */
export async function unlessRefused<T>(attempt: Promise<T>, reason = /^/): Promise<T | undefined> {
  try {
    return await attempt;
  } catch (error) {
    if (error instanceof GitError && reason.test(error.output)) return undefined;
    throw error;
  }
}

function run(args: string[], { cwd, signal, timeoutMs = TIMEOUT_MS, input, env }: GitOptions): Promise<Buffer> {
  return new Promise((resolve, reject) => {
    signal?.throwIfAborted();
    // In a process group of its own, so that its helpers (ssh, git-remote-http) end with it.
    const child = spawn('git', args, { cwd, env: { ...baseEnvironment(), ...env }, detached: true });
    const stdout: Buffer[] = [];
    let bytes = 0;
    let stderr = '';
    let failure: Error | undefined;

    const end = (reason: Error): void => {
      failure ??= reason;
      try {
        if (child.pid) process.kill(-child.pid, 'SIGKILL');
      } catch {
        // It has ended by itself.
      }
    };
    const abort = (): void => end(new Error('Git was interrupted'));
    const timeout = setTimeout(() => end(new GitError('Git did not answer in time')), timeoutMs);
    signal?.addEventListener('abort', abort);

    child.stdin.on('error', () => undefined).end(input);
    child.stdout.on('data', (chunk: Buffer) => {
      bytes += chunk.length;
      if (bytes > MAX_OUTPUT_BYTES) end(new GitError(`Git's answer is larger than ${MAX_OUTPUT_BYTES >> 20} MiB`));
      else stdout.push(chunk);
    });
    child.stderr.setEncoding('utf8').on('data', (text: string) => {
      stderr = (stderr + text).slice(-MAX_ERROR_CHARACTERS);
    });
    child.on('error', (error: NodeJS.ErrnoException) => {
      failure = error.code === 'ENOENT' ? new StartupError('Git is not installed, or not on PATH.') : error;
    });
    child.on('close', (code) => {
      clearTimeout(timeout);
      signal?.removeEventListener('abort', abort);
      if (failure) reject(failure);
      else if (code === 0) resolve(Buffer.concat(stdout));
      else {
        const output = stderr + Buffer.concat(stdout).subarray(0, MAX_ERROR_CHARACTERS).toString();
        reject(new GitError(reasonIn(stderr) ?? `Git ended with code ${code}`, output));
      }
    });
  });
}

function baseEnvironment(): NodeJS.ProcessEnv {
  const inherited = Object.entries(process.env).filter(
    ([name]) => !name.startsWith('PAWL_') && !REPOSITORY_VARIABLES.test(name),
  );
  return {
    ...Object.fromEntries(inherited),
    LC_ALL: 'C',
    GIT_TERMINAL_PROMPT: '0',
    GIT_ASKPASS: '',
    SSH_ASKPASS_REQUIRE: 'never',
    GIT_ALLOW_PROTOCOL: `file:${NETWORK_PROTOCOLS}`,
  };
}

function reasonIn(stderr: string): string | undefined {
  if (/could not read Username|unable to get password/.test(stderr)) return 'it asks for a credential';
  if (/^Load key /m.test(stderr)) return 'SSH cannot load the key, which may be damaged or have a passphrase';
  if (/Authentication failed|Permission denied \(/.test(stderr)) return 'it does not accept the credential';
  const line =
    /^(Host key verification failed|ssh: .*?)\.?\r?$/m.exec(stderr) ?? /^(?:fatal|error): (.*?)\.?$/m.exec(stderr);
  return line?.[1]?.slice(0, 500);
}
