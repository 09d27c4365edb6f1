import { isTeardownStep, type PlannedStep } from '@pawl/contracts';
import type { Sandbox } from '@pawl/executors';
import { randomUUID } from 'node:crypto';
import { writeFile } from 'node:fs/promises';
import path from 'node:path';
import type { Layout } from './layout';
import type { BuildReporter } from './reporter';
import { quote, Shell } from './shell';

const TERMINATION_GRACE_MS = 5000;
const TEARDOWN_GRACE_MS = 60_000;
const CODE_ABORTED = 1;
const CODE_TIMED_OUT = 3;
const CODE_UNREADABLE = 254;

export interface StepSurroundings {
  sandbox: Sandbox;
  /** The build's folders as the runner sees them, and as the sandbox does. */
  outside: Layout;
  inside: Layout;
  environment: ReadonlyMap<string, string>;
  reporter: BuildReporter;
  aborted: AbortSignal;
  timedOut: AbortSignal;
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

  constructor(private readonly surroundings: StepSurroundings) {
    this.program = surroundings.environment.get('USER_SHELL_BIN') || '/bin/sh';
    this.exportsFile = quote(path.join(surroundings.inside.control, 'exports'));
  }

  async run(steps: readonly PlannedStep[]): Promise<void> {
    await this.runMain(steps.filter(({ name }) => !isTeardownStep(name)));
    await this.runTeardown(steps.filter(({ name }) => isTeardownStep(name)));
  }

  private async runMain(steps: PlannedStep[]): Promise<void> {
    const { aborted, timedOut } = this.surroundings;
    const interrupted = AbortSignal.any([aborted, timedOut]);
    const saveExports = `export -p >${this.exportsFile}`;
    const shell = this.openShell(`trap ${quote(`{ ${saveExports}; } 2>/dev/null`)} EXIT`);
    for (const step of steps) {
      if (interrupted.aborted) break;
      const code = await this.runStep(shell, step, saveExports, interrupted);
      if (code === 0 && !shell.alive && step !== steps.at(-1)) this.earlyExit = step.name;
      if (!shell.alive) break;
    }
    shell.leave();
  }

  private async runTeardown(steps: PlannedStep[]): Promise<void> {
    const outOfTime = delayed(this.surroundings.aborted, TEARDOWN_GRACE_MS);
    for (const step of steps) {
      if (outOfTime.aborted) break;
      const shell = this.openShell(
        `[ ! -f ${this.exportsFile} ] || . ${this.exportsFile}\nexport SD_STEP_EXIT_CODE=${this.lastCode}`,
      );
      await this.runStep(shell, step, ':', outOfTime);
      shell.leave();
    }
  }

  private openShell(setUp: string): Shell {
    const { sandbox, environment, inside } = this.surroundings;
    const exports = [...environment]
      .filter(([name]) => /^[A-Za-z_]\w*$/.test(name))
      .map(([name, value]) => `export ${name}=${quote(value)}`);
    return new Shell(sandbox, this.program, [...exports, setUp, `cd ${quote(inside.source)} || exit`].join('\n'));
  }

  private async runStep(
    shell: Shell,
    { name, command }: PlannedStep,
    after: string,
    interrupted: AbortSignal,
  ): Promise<number> {
    const { outside, inside, reporter, timedOut } = this.surroundings;
    const log = async (lines: string[]): Promise<void> => (lines.length > 0 ? reporter.log(name, lines) : undefined);
    const id = randomUUID();
    const terminate = (): void => void shell.terminate(TERMINATION_GRACE_MS);
    interrupted.addEventListener('abort', terminate);

    await writeFile(path.join(outside.control, id), `${command}\n`);
    await reporter.stepStarted(name);
    await log(`$ ${command.trimEnd()}`.split('\n'));
    const before = `export SD_STEP_NAME=${quote(name)} SD_STEP_ID=${id}`;
    let code = (await shell.source(path.join(inside.control, id), before, after, log)) ?? CODE_UNREADABLE;
    interrupted.removeEventListener('abort', terminate);
    if (interrupted.aborted) {
      await shell.terminate(TERMINATION_GRACE_MS);
      code = timedOut.aborted ? CODE_TIMED_OUT : CODE_ABORTED;
      await log([timedOut.aborted ? 'The build ran out of time.' : 'The build was aborted.']);
    }
    await reporter.stepEnded(name, code);

    if (code !== 0) {
      this.lastCode = code;
      this.failure ??= { step: name, code };
    }
    return code;
  }
}

function delayed(signal: AbortSignal, milliseconds: number): AbortSignal {
  const controller = new AbortController();
  const startClock = (): void => void setTimeout(() => controller.abort(), milliseconds).unref();
  if (signal.aborted) startClock();
  else signal.addEventListener('abort', startClock);
  return controller.signal;
}
