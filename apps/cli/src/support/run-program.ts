import { type Command, CommanderError } from 'commander';

/** The command line is wrong in a way that the parser cannot see. */
export class UsageError extends Error {}

/** Exit codes: 0 fine, 1 the answer is no, 2 wrong usage. A stack trace is printed only with PAWL_DEBUG. */
export async function runProgram(program: Command, args: string[]): Promise<void> {
  const throwInsteadOfExiting = (command: Command): void =>
    command.exitOverride().commands.forEach(throwInsteadOfExiting);
  throwInsteadOfExiting(program);
  // The reader of a pipe, such as `head`, may leave early.
  process.stdout.on('error', (error: NodeJS.ErrnoException) => process.exit(error.code === 'EPIPE' ? 0 : 1));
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
