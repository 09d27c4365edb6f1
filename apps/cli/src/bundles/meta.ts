import { runCommandLine } from '../step-commands/command-line';
import { metaProgram } from '../step-commands/meta/meta-program';

export function main(_name: string, args: string[]): Promise<void> {
  // A script that starts with `#!/usr/bin/env meta` arrives as the first argument.
  return runCommandLine(metaProgram, args[0]?.endsWith('.lua') ? ['lua', '--', ...args] : args);
}
