import { isTeardownStep, type PlannedStep } from '@pawl/contracts';
import { isVariableName, quote, type Sandbox } from '@pawl/executors';
import { randomUUID } from 'node:crypto';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Bookend } from './bookends';
import type { Layout } from './layout';
import type { BuildReporter } from './reporter';
import { Shell } from './shell';
import { CODE_ABORTED, CODE_LOST, CODE_NOT_STARTED, CODE_TIMED_OUT, TERMINATION_GRACE_MS } from './step-end';

const LONGEST_EXIT_TRAP_MS = 60_000;

export interface StepSurroundings {
  sandbox: Sandbox;
  /** The build's folders as the sandbox sees them. */
  inside: Layout;
  environment: ReadonlyMap<string, string>;
  reporter: BuildReporter;
  aborted: AbortSignal;
  timedOut: AbortSignal;
  /** How long teardown may go on after an abort. */
  teardownGraceMs: number;
}

/** Runs a job's steps in one shell until one fails, and then each teardown step in a shell of its own. */
export class StepRunner {
  /** The first step that failed. */
  failure?: { step: string; code: number };
  /** The step that ended the shell with `exit 0` while others were still to come. */
  earlyExit?: string;
  private lastCode = 0;
  private readonly program: string;
  private readonly exportsFile: string;
  private readonly enterSource: string;

  constructor(private readonly surroundings: StepSurroundings) {
    this.program = surroundings.environment.get('USER_SHELL_BIN') || '/bin/sh';
    this.exportsFile = quote(path.join(surroundings.inside.control, 'exports'));
    this.enterSource = `cd ${quote(surroundings.inside.source)}`;
  }

  async runMain(bookends: readonly Bookend[], commands: readonly PlannedStep[]): Promise<void> {
    const { aborted, timedOut } = this.surroundings;
    const interrupted = AbortSignal.any([aborted, timedOut]);
    for (const bookend of bookends) {
      if (interrupted.aborted || this.failure) break;
      await this.runBookend(bookend, [], interrupted);
    }
    const steps = commands.filter(({ name }) => !isTeardownStep(name));
    if (!this.failure && commands.length > 0) await this.runInOneShell(steps, interrupted);
    if (interrupted.aborted) this.lastCode ||= timedOut.aborted ? CODE_TIMED_OUT : CODE_ABORTED;
  }

  async runTeardown(commands: readonly PlannedStep[], bookends: readonly Bookend[]): Promise<void> {
    const outOfTime = delayed(this.surroundings.aborted, this.surroundings.teardownGraceMs);
    const restore = (): string[] => [
      // `command` keeps a line that this shell cannot read, such as a `declare` of Bash, from ending it.
      `[ ! -f ${this.exportsFile} ] || command . ${this.exportsFile} 2>/dev/null`,
      `export SD_STEP_EXIT_CODE=${this.lastCode}`,
    ];
    for (const step of commands.filter(({ name }) => isTeardownStep(name))) {
      if (outOfTime.aborted) return;
      const shell = this.openShell(this.program, [...restore(), `${this.enterSource} || exit`]);
      await this.runStep(shell, step, ':', outOfTime);
      await leave(shell, outOfTime);
    }
    for (const bookend of bookends) {
      if (outOfTime.aborted) return;
      await this.runBookend(bookend, restore(), outOfTime);
    }
  }

  private async runInOneShell(steps: PlannedStep[], interrupted: AbortSignal): Promise<void> {
    // In its POSIX mode Bash writes `export`, which every shell reads, instead of `declare`.
    const saveExports = `if [ -n "\${BASH_VERSION-}" ]; then (set -o posix; export -p); else export -p; fi >|${this.exportsFile}`;
    const shell = this.openShell(this.program, [
      `trap ${quote(`{ ${saveExports}; } 2>/dev/null`)} EXIT`,
      `${this.enterSource} || exit`,
    ]);
    for (const step of steps) {
      if (interrupted.aborted) break;
      const code = await this.runStep(shell, step, saveExports, interrupted);
      if (code === 0 && !shell.alive && step !== steps.at(-1)) this.earlyExit = step.name;
      if (!shell.alive) break;
    }
    await leave(shell, interrupted);
  }

  private async runBookend(bookend: Bookend, setUp: string[], interrupted: AbortSignal): Promise<void> {
    if (bookend.command === '') {
      const { reporter } = this.surroundings;
      await reporter.stepStarted(bookend.name);
      if (bookend.notes?.length) await reporter.log(bookend.name, bookend.notes);
      return reporter.stepEnded(bookend.name, 0);
    }
    // Pawl's own steps need Pawl's commands, whatever the job did to PATH or to its source folder.
    const tools = `export PATH=${quote(this.surroundings.sandbox.environment['PATH'] ?? '')}:"$PATH"`;
    const shell = this.openShell('/bin/sh', [...setUp, tools, `${this.enterSource} 2>/dev/null`]);
    await this.runStep(shell, bookend, ':', interrupted);
    void shell.leave();
  }

  private openShell(program: string, setUp: string[]): Shell {
    const { sandbox, environment } = this.surroundings;
    const exports = [...environment]
      .filter(([name]) => isVariableName(name))
      .map(([name, value]) => `export ${name}=${quote(value)}`);
    return new Shell(sandbox, program, [...exports, ...setUp].join('\n'));
  }

  private async runStep(shell: Shell, step: Bookend, after: string, interrupted: AbortSignal): Promise<number> {
    const { name, command } = step;
    const { inside, reporter, aborted } = this.surroundings;
    const log = async (lines: string[]): Promise<void> => (lines.length > 0 ? reporter.log(name, lines) : undefined);
    const id = randomUUID();
    const terminate = (): void => void shell.terminate(TERMINATION_GRACE_MS);
    interrupted.addEventListener('abort', terminate);

    await reporter.stepStarted(name);
    await log(step.notes ?? `$ ${command.trimEnd()}`.split('\n'));
    const script = { file: path.join(inside.control, id), text: `${command}\n` };
    const before = `export SD_STEP_NAME=${quote(name)} SD_STEP_ID=${id}`;
    const reported = await shell.source(script, before, after, log);
    let code = shell.started ? (reported ?? CODE_LOST) : CODE_NOT_STARTED;
    interrupted.removeEventListener('abort', terminate);
    if (interrupted.aborted) {
      await shell.terminate(TERMINATION_GRACE_MS);
      code = aborted.aborted ? CODE_ABORTED : CODE_TIMED_OUT;
      await log([aborted.aborted ? 'The build was aborted.' : 'The build ran out of time.']);
    } else if (reported === undefined) {
      await log(await shell.lastWords());
    }
    await reporter.stepEnded(name, code);

    if (code !== 0 && !step.optional) {
      this.lastCode = code;
      this.failure ??= { step: name, code };
    }
    return code;
  }
}

/** Waits for the shell's EXIT trap: Pawl's rewrites the exports that teardown reads, and a job's own may clean up. */
async function leave(shell: Shell, interrupted: AbortSignal): Promise<void> {
  const left = new AbortController();
  const signal = AbortSignal.any([interrupted, left.signal]);
  await Promise.race([shell.leave(), sleep(LONGEST_EXIT_TRAP_MS, undefined, { signal }).catch(() => undefined)]);
  left.abort();
}

function delayed(signal: AbortSignal, milliseconds: number): AbortSignal {
  const controller = new AbortController();
  const startClock = (): void => void setTimeout(() => controller.abort(), milliseconds).unref();
  if (signal.aborted) startClock();
  else signal.addEventListener('abort', startClock);
  return controller.signal;
}
