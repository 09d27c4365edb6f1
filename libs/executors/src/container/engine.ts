import { spawn } from 'node:child_process';
import { PassThrough, type Readable } from 'node:stream';
import type { BuildRequest, Variables } from '../executor';
import { exitCodeOf } from '../exit-code';
import type { Connection } from '../remote-process';

const ANSWER_MS = 60_000;
const PROBE_MS = 20_000;
const MAX_KEPT_CHARACTERS = 1_000_000;
const MAX_LINE_LENGTH = 16_384;

export interface CallOptions extends Partial<Pick<BuildRequest, 'signal' | 'log'>> {
  deadlineMs?: number;
  input?: Uint8Array;
  environment?: Variables;
}

/** The command line of Docker or Podman, which agree in nearly all that Pawl asks. */
export class Engine {
  isPodman = false;
  cpus = Infinity;

  private constructor(
    readonly program: string,
    readonly environment: NodeJS.ProcessEnv,
  ) {}

  /** Rejects unless the engine itself answers, not just its command. */
  static async connect(program: string, environment: NodeJS.ProcessEnv): Promise<Engine> {
    const engine = new Engine(program, environment);
    const answer = await engine.call(['info', '--format', '{{json .}}'], { deadlineMs: PROBE_MS });
    const { host, NCPU, ServerErrors } = JSON.parse(answer) as {
      host?: { cpus: number };
      NCPU?: number;
      ServerErrors?: string[];
    };
    if (ServerErrors?.length) throw new Error(ServerErrors.join(' '));
    // A `docker` may be Podman under another name.
    engine.isPodman = host !== undefined;
    engine.cpus = host?.cpus || NCPU || Infinity;
    return engine;
  }

  spawn(args: readonly string[], environment?: Variables): Connection {
    // In a group of its own, so that Ctrl-C reaches the runner alone, which then ends the build in order.
    const child = spawn(this.program, args, { env: { ...this.environment, ...environment }, detached: true });
    const output = child.stdout.pipe(new PassThrough());
    const errors = child.stderr.pipe(new PassThrough());
    const disconnect = (): void => {
      child.kill('SIGKILL');
      for (const stream of child.stdio) stream?.destroy();
      for (const stream of [output, errors]) stream.end();
    };
    child.stdin.on('error', () => undefined);
    child.once('error', ({ code, message }: NodeJS.ErrnoException) => {
      if (!errors.writableEnded) errors.write(code === 'ENOENT' ? `${this.program} is not installed.` : message);
      disconnect();
    });
    return { input: child.stdin, output, errors, exited: exitCodeOf(child), disconnect };
  }

  /** Gives the output, or rejects with the engine's own words. */
  async call(args: readonly string[], options: CallOptions = {}): Promise<string> {
    const { signal, log, deadlineMs = ANSWER_MS } = options;
    signal?.throwIfAborted();
    const connection = this.spawn(args, options.environment);
    let late = false;
    const stop = (): void => connection.disconnect();
    const giveUp = (): void => {
      late = true;
      stop();
    };
    const deadline = deadlineMs === Infinity ? undefined : setTimeout(giveUp, deadlineMs);
    signal?.addEventListener('abort', stop);
    connection.input.end(options.input);
    try {
      const [output, errors, code] = await Promise.all([
        relay(connection.output, log),
        relay(connection.errors, log),
        connection.exited,
      ]);
      signal?.throwIfAborted();
      if (late) throw new Error(`"${this.program} ${args[0]}" did not finish within ${deadlineMs / 1000} seconds.`);
      if (code !== 0) throw new Error(lastWordsOf(errors) || `"${this.program} ${args[0]}" ended with code ${code}.`);
      return output;
    } finally {
      clearTimeout(deadline);
      signal?.removeEventListener('abort', stop);
    }
  }

  /** Removes containers, running or not, and their anonymous volumes. One that is gone already is no fault. */
  async remove(...containers: string[]): Promise<void> {
    const atOnce = this.isPodman ? ['--time=0', '--ignore'] : [];
    await this.call(['rm', '--force', '--volumes', ...atOnce, ...containers]).catch((error: Error) => {
      if (!/no such container|already in progress/i.test(error.message)) throw error;
    });
  }
}

export const isMissingImage = ({ message }: Error): boolean =>
  /no such (image|object)|not known|failed to find/i.test(message);

export const lastWordsOf = (errors: string): string => errors.trim().split('\n').slice(-3).join(' ').slice(-2000);

async function relay(stream: Readable, log: CallOptions['log']): Promise<string> {
  let kept = '';
  let open = '';
  for await (const chunk of stream.setEncoding('utf8') as AsyncIterable<string>) {
    kept = (kept + chunk).slice(-MAX_KEPT_CHARACTERS);
    if (!log) continue;
    const lines = (open + chunk).split('\n');
    open = (lines.at(-1)?.length ?? 0) < MAX_LINE_LENGTH ? (lines.pop() ?? '') : '';
    if (lines.length > 0) await log(lines);
  }
  if (open) await log?.([open]);
  return kept;
}
