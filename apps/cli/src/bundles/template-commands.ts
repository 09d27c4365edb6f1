import { ApiError } from '@pawl/contracts';
import { Command } from 'commander';
import { connect } from '../support/connect';
import { type Flag, type Flags, type Operation, operations } from '../template/compatible-operations';
import { TemplateClient } from '../template/template-client';

const SHORT_FLAGS: Record<Flag, string> = { namespace: 's', name: 'n', tag: 't', version: 'v' };

function commandOf(name: string, operation: Operation): Command {
  const { description, required = [], optional = [] } = operation;
  const command = new Command(name).description(description);
  for (const flag of [...required, ...optional])
    command.option(`-${SHORT_FLAGS[flag]}, --${flag} <${flag}>`, required.includes(flag) ? 'required' : 'optional');
  // The originals ignore what they do not know, and scripts have come to rely on it.
  command.option('-j, --json', 'print JSON').allowUnknownOption().allowExcessArguments();

  return command.action(async (flags: Flags & { json?: boolean }) => {
    const missing = required.find((flag) => !flags[flag]);
    if (missing) {
      console.log(`${missing} argument is required\n\n${command.helpInformation()}`);
      process.exitCode = 1;
      return;
    }
    const { json, text } = await operation.run(new TemplateClient(connect()), flags);
    console.log(flags.json || text === undefined ? JSON.stringify(json) : text);
  });
}

function programOf(name: string): Command {
  const operation = operations.find(({ command }) => command === name);
  if (operation) return commandOf(name, operation);
  const program = new Command(name).description("Screwdriver's template commands under one name");
  for (const each of operations) program.addCommand(commandOf(each.operation, each));
  return program;
}

function describeFailure(error: Error): string {
  if (!(error instanceof ApiError)) return error.message;
  const { data, statusCode, message } = error;
  const details = Array.isArray(data)
    ? (data as { message: string }[]).slice(1).map((each) => each.message)
    : [(data as { reason?: string } | undefined)?.reason ?? []].flat();
  return [`${statusCode} Reason "${message}"`, ...details].join('\n');
}

/** As in the originals, every failure exits with 1, wrong usage too. */
export async function main(name: string, args: string[]): Promise<void> {
  try {
    await programOf(name).parseAsync(args, { from: 'user' });
  } catch (error) {
    console.error(process.env['PAWL_DEBUG'] ? error : `Error: ${describeFailure(error as Error)}`);
    process.exitCode = 1;
  }
}
