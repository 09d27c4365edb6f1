import { type ChildProcess, spawn } from 'node:child_process';
import { once } from 'node:events';
import { executable } from './command';
import type { ServerOptions, TestServer } from './server';
import { temporaryFolder } from './temporary-folder';
import { until } from './until';

/** The built `pawl serve`, on a free port. */
export class EmbeddedServer implements TestServer {
  url = 'http://127.0.0.1:0';
  private child?: ChildProcess;
  private printed = '';

  constructor(
    private readonly options: ServerOptions,
    readonly dataDirectory = temporaryFolder(),
  ) {}

  output(): string {
    return this.printed;
  }

  async restart(): Promise<void> {
    await this.stop();
    const from = this.printed.length;
    const args = [
      'serve',
      '--port',
      new URL(this.url).port,
      '--data-dir',
      this.dataDirectory,
      '--executor',
      this.options.executor,
    ];
    const child = spawn(process.execPath, [executable('pawl'), ...args], {
      env: { PATH: process.env['PATH'], ...this.options.env },
    });
    this.child = child;
    for (const stream of [child.stdout, child.stderr])
      stream.on('data', (chunk: Buffer) => (this.printed += chunk.toString()));
    this.url = await until(() => {
      if (child.exitCode !== null) throw new Error(`Pawl did not start:\n${this.printed}`);
      return /listening on (\S+)/.exec(this.printed.slice(from))?.[1];
    }).catch(async (error: unknown) => {
      // Nobody else holds a server that never came up, and it would keep its parent alive.
      await this.kill();
      throw error;
    });
  }

  kill(): Promise<void> {
    return this.end('SIGKILL');
  }

  stop(): Promise<void> {
    return this.end('SIGTERM');
  }

  private async end(signal: NodeJS.Signals): Promise<void> {
    if (this.child?.exitCode === null && this.child.kill(signal)) await once(this.child, 'exit');
    this.child = undefined;
  }
}
