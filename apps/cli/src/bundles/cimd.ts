import { cimdProgram } from '../step-commands/cimd/cimd-program';
import { runCommandLine } from '../step-commands/command-line';

export function main(_name: string, args: string[]): Promise<void> {
  return runCommandLine(cimdProgram, args);
}
