import { fitsOperands, reportingFailure, table } from '../step-commands/command-line';
import { dataFolder } from '../step-commands/pipelinectl/data-folder';
import { DataStore } from '../step-commands/pipelinectl/data-store';
import { immutableMethods } from '../step-commands/pipelinectl/immutable-methods';
import { plainMethods } from '../step-commands/pipelinectl/methods';
import { serializationMethods } from '../step-commands/pipelinectl/serialization';
import { print } from '../step-commands/standard-streams';

const methods = new Map(Object.entries({ ...plainMethods, ...immutableMethods, ...serializationMethods }));

function help(): string {
  const rows = [...methods].map(([name, { operands, help }]) => [`${name} ${operands}`, help]);
  const about = 'Shares data among the jobs of a run. Each method but serialize and deserialize is also a command.';
  return `Usage: pipelinectl METHOD\n\n${about}\n\nMethods:\n${table(rows)}`;
}

/** Methods have no flags, so a value may start with a dash. */
export function main(invokedAs: string, args: string[]): Promise<void> {
  const [name = '--help', ...operands] = invokedAs === 'pipelinectl' ? args : [invokedAs, ...args];
  const method = methods.get(name);
  return reportingFailure(method ? name : 'pipelinectl', () => {
    if (['--help', '-h', 'help'].includes(name)) return print(help());
    if (!method) throw new Error(`"${name}" is not a method. See "pipelinectl --help".`);
    const usage = `Usage: ${name} ${method.operands}`;
    if (operands.length === 1 && operands[0] === '--help') return print(`${usage}\n\n${method.help}\n`);
    if (!fitsOperands(method.operands, operands.length)) throw new Error(`Wrong number of arguments. ${usage}`);
    method.run(new DataStore(dataFolder()), operands);
  });
}
