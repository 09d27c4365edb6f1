import { quote, type Sandbox, type SandboxProcess, tailOf } from '@pawl/executors';
import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';

export const MAX_LINE_LENGTH = 16_384;
const LAST_WORDS_MS = 2000;

/** One POSIX shell, into which scripts are sourced one after another, so that they share its directory and variables. */
export class Shell {
  /** False once a script has failed or called `exit`. */
  alive = true;
  /** True once the shell has got through its preamble. */
  started = false;
  private readonly marker = randomUUID();
  private readonly process: SandboxProcess;
  private readonly chunks: AsyncIterator<string>;
  private readonly complaints: Promise<string>;
  private unread = '';

  constructor(sandbox: Sandbox, program: string, preamble: string) {
    // The outer shell reports the end of the inner one in the same stream, after the last of its output.
    // Then it stays, because a container engine closes the output of background processes when it ends.
    const outer = `trap 'stopped=1' TERM; stopped=; "$0" 2>&1; echo "${this.marker}exit $?"; trap - TERM
[ -n "$stopped" ] || while read -r _; do :; done`;
    this.process = sandbox.spawn(['/bin/sh', '-c', outer, program]);
    this.chunks = this.process.output.setEncoding('utf8')[Symbol.asyncIterator]() as AsyncIterator<string>;
    this.complaints = tailOf(this.process.errors, MAX_LINE_LENGTH);
    this.process.input.write(`exec 8>&1\n${preamble}\nset -e\necho "${this.marker}started 0"\n`);
  }

  /** Gives the script's exit code, or undefined if the shell was killed. */
  async source(
    script: { file: string; text: string },
    before: string,
    after: string,
    log: (lines: string[]) => Promise<void>,
  ): Promise<number | undefined> {
    // The shell writes the script itself, because the runner no longer touches the build's folder.
    const save = `command printf %s ${quote(script.text)} >${quote(script.file)}`;
    // The braces keep Pawl's own commands out of a user's `set -x`, and descriptor 8 survives a user's `exec >file`.
    this.process.input.write(
      `{ ${before}; ${save} || :; } 2>/dev/null\n. ${quote(script.file)} </dev/null 8>&-\n` +
        `{ ${after}; echo "${this.marker}done 0" >&8; } 2>/dev/null\n`,
    );
    for (;;) {
      const at = this.unread.indexOf(this.marker);
      const end = at < 0 ? -1 : this.unread.indexOf('\n', at);
      if (end >= 0) {
        const [state, code] = this.unread.slice(at + this.marker.length, end).split(' ');
        await log(linesOf(this.unread.slice(0, at)));
        this.unread = this.unread.slice(end + 1);
        if (state === 'started') {
          this.started = true;
          continue;
        }
        this.alive = state === 'done';
        return Number(code);
      }
      if (at < 0) await log(this.takeCompleteLines());
      const chunk = await this.chunks.next().catch(() => undefined);
      if (!chunk || chunk.done) {
        await log(linesOf(this.unread));
        this.alive = false;
        return undefined;
      }
      this.unread += chunk.value;
    }
  }

  /** What the executor had to say about a shell that was killed. */
  async lastWords(): Promise<string[]> {
    const complaints = await Promise.race([this.complaints, sleep(LAST_WORDS_MS, '', { ref: false })]);
    return ['The shell was lost before the step ended.', ...linesOf(complaints)];
  }

  /**
   * Lets the shell end, and resolves once it has, after its EXIT trap. What it left in the background runs on, and its
   * output is dropped.
   */
  leave(): Promise<void> {
    this.process.input.write('exit\n');
    const farewell = `${this.marker}exit`;
    return new Promise((ended) => {
      const drain = async (): Promise<void> => {
        for (let recent = this.unread; ;) {
          if (!this.alive || recent.includes(farewell)) ended();
          const chunk = await this.chunks.next().catch(() => undefined);
          if (!chunk || chunk.done) return ended();
          recent = recent.slice(-farewell.length) + chunk.value;
        }
      };
      void drain();
    });
  }

  terminate(graceMs: number): Promise<void> {
    return this.process.terminate(graceMs);
  }

  private takeCompleteLines(): string[] {
    let end = this.unread.lastIndexOf('\n') + 1;
    // A line without end is cut into pieces, short of what may be the start of the marker.
    while (this.unread.length - end > MAX_LINE_LENGTH + this.marker.length) end += MAX_LINE_LENGTH;
    const complete = this.unread.slice(0, end);
    this.unread = this.unread.slice(end);
    return linesOf(complete);
  }
}

export function linesOf(text: string): string[] {
  if (text === '') return [];
  return text
    .replace(/\r?\n$/, '')
    .split(/\r?\n/)
    .flatMap(cutToLength);
}

function cutToLength(line: string): string | string[] {
  if (line.length <= MAX_LINE_LENGTH) return line;
  return Array.from({ length: Math.ceil(line.length / MAX_LINE_LENGTH) }, (_, n) =>
    line.slice(n * MAX_LINE_LENGTH, (n + 1) * MAX_LINE_LENGTH),
  );
}
