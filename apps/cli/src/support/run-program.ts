import { type Command, CommanderError } from 'commander';

/** As a shell reports a process that SIGPIPE ended. */
const CODE_BROKEN_PIPE = 141;

/** The command line is wrong in a way that the parser cannot see. */
export class UsageError extends Error {}

let stop = (): void => process.exit();

/** For a command that must clean up: when its output breaks, `stopInOrder` is called in place of an exit. */
export function onBrokenOutput(stopInOrder: () => void): void {
  stop = stopInOrder;
}

/** Exit codes: 0 fine, 1 the answer is no, 2 wrong usage. A stack trace is printed only with PAWL_DEBUG. */
export async function runProgram(program: Command, args: string[]): Promise<void> {
  prepare(program);
  // The reader of a pipe, such as `head`, may leave early. The answer is then unknown, and must not pass for a yes.
  let broken = false;
  process.stdout.on('error', ({ code }: NodeJS.ErrnoException) => {
    // Each later write fails too.
    if (broken) return;
    broken = true;
    process.once('exit', () => (process.exitCode = code === 'EPIPE' ? CODE_BROKEN_PIPE : 1));
    stop();
  });
  try {
    await program.parseAsync(args, { from: 'user' });
  } catch (error) {
    if (error instanceof CommanderError) {
      process.exitCode = error.exitCode === 0 ? 0 : 2;
      return;
    }
    console.error(process.env['PAWL_DEBUG'] ? error : `${program.name()}: ${(error as Error).message}`);
    process.exitCode = error instanceof UsageError ? 2 : 1;
  }
}

function prepare(command: Command): void {
  // Commander would take an empty variable for a value: the working folder for data, or every address to listen on.
  // It would also turn a flag on for any value.
  for (const option of command.options) {
    const unset = option.isBoolean() ? /^(false|0|)$/i : /^$/;
    if (option.envVar && unset.test(process.env[option.envVar] ?? '')) delete process.env[option.envVar];
  }
  command.exitOverride().commands.forEach(prepare);
}
