import { runCommandLine } from '../step-commands/command-line';
import { storeProgram } from '../step-commands/store/store-program';

export function main(_name: string, args: string[]): Promise<void> {
  return runCommandLine(storeProgram, args);
}
