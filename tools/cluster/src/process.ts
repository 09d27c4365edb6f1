import { type ChildProcess, spawn, type SpawnOptions } from 'node:child_process';
import { once } from 'node:events';
import { createInterface } from 'node:readline';
import { setTimeout as sleep } from 'node:timers/promises';

const START_MS = 180_000;
const STOP_MS = 30_000;

export interface ProcessDefinition extends Pick<SpawnOptions, 'env' | 'cwd' | 'uid' | 'gid'> {
  name: string;
  command: string;
  args: string[];
  /** The line by which it says that it is ready. */
  ready: RegExp;
  /** Sent together, to stop it. SIGTERM unless given. */
  stopSignals?: NodeJS.Signals[];
  onLine?: (line: string) => void;
}

const running = new Set<ChildProcess>();
process.once('exit', () => running.forEach((child) => child.kill('SIGKILL')));

/** A child process that can be started again after it was stopped or killed. */
export class Process {
  private child?: ChildProcess;

  constructor(private readonly definition: ProcessDefinition) {}

  get name(): string {
    return this.definition.name;
  }

  get pid(): number | undefined {
    return this.isRunning ? this.child?.pid : undefined;
  }

  get isRunning(): boolean {
    return this.child !== undefined && running.has(this.child);
  }

  /** Resolves when it is ready. */
  async start(): Promise<void> {
    if (this.isRunning) return;
    const { name, command, args, ready, onLine, env, cwd, uid, gid } = this.definition;
    const child = spawn(command, args, { env, cwd, uid, gid, stdio: ['ignore', 'pipe', 'pipe'] });
    this.child = child;
    running.add(child);
    child.once('exit', () => running.delete(child)).once('error', () => running.delete(child));

    let timer: NodeJS.Timeout | undefined;
    await new Promise<void>((resolve, reject) => {
      const last: string[] = [];
      const fail = (how: string): void => reject(new Error(`${name} ${how}:\n${last.join('\n')}`));
      for (const input of [child.stdout, child.stderr]) {
        createInterface({ input }).on('line', (line) => {
          onLine?.(line);
          if (last.push(line) > 20) last.shift();
          if (ready.test(line)) resolve();
        });
      }
      child.once('error', (error) => fail(`cannot be started (${error.message})`));
      child.once('close', () => fail('ended before it was ready'));
      timer = setTimeout(() => fail('did not become ready'), START_MS);
    }).finally(() => clearTimeout(timer));
  }

  /** Gives the exit code, which is null if it had to be killed. */
  async stop(): Promise<number | null | undefined> {
    await Promise.race([
      this.end(...(this.definition.stopSignals ?? ['SIGTERM'])),
      sleep(STOP_MS, undefined, { ref: false }),
    ]);
    await this.kill();
    return this.child?.exitCode;
  }

  kill(): Promise<void> {
    return this.end('SIGKILL');
  }

  async end(...signals: NodeJS.Signals[]): Promise<void> {
    const { child } = this;
    if (!child || !this.isRunning) return;
    for (const signal of signals) child.kill(signal);
    await once(child, 'exit');
  }
}
