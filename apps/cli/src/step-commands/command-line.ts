// Steps call these commands hundreds of times, so this folder loads nothing that a bare Node has not loaded.
import { print } from './standard-streams';

export class CommandError extends Error {
  constructor(
    message: string,
    readonly exitCode = 1,
  ) {
    super(message);
  }
}

export interface Flag {
  short?: string;
  /** What its value is called in the help. A flag without one is a switch. */
  value?: string;
  /** It gives the value when the flag is absent. */
  variable?: string;
  help: string;
}

export type Flags = Record<string, Flag>;

/** A switch that is on has the value `true` as text. */
export type FlagValues = Record<string, string | undefined>;

export interface Subcommand {
  /** Such as `KEY [FIELD]` or `[FILE...]`. It also decides how many there may be. */
  operands: string;
  help: string;
  flags?: Flags;
  run(operands: string[], flags: FlagValues): void | Promise<void>;
}

export interface Program {
  name: string;
  help: string;
  /** They come before the subcommand. */
  flags?: Flags;
  /** A name may be two words. */
  subcommands: Record<string, Subcommand>;
  exitCodes: { usage: number; unknownSubcommand: number };
  /** Gives the variable of a subcommand's flag that names none. */
  variableOf?(subcommand: string, flag: string): string;
}

// The bundler fills it in from package.json.
declare const PAWL_VERSION: string;

export async function runCommandLine(program: Program, args: string[]): Promise<void> {
  await reportingFailure(program.name, () => dispatch(program, args));
}

export async function reportingFailure(name: string, work: () => void | Promise<void>): Promise<void> {
  try {
    await work();
  } catch (error) {
    console.error(process.env['PAWL_DEBUG'] ? error : `${name}: ${(error as Error).message}`);
    process.exitCode = error instanceof CommandError ? error.exitCode : 1;
  }
}

export function fitsOperands(pattern: string, count: number): boolean {
  const required = pattern.replace(/\[.*\]/, '').match(/\S+/g)?.length ?? 0;
  return count >= required && (pattern.includes('...') || count <= (pattern.match(/\S+/g)?.length ?? 0));
}

export function table(rows: string[][]): string {
  const width = Math.max(...rows.map(([left = '']) => left.length));
  return rows.map(([left = '', right]) => `  ${left.padEnd(width)}  ${right}\n`).join('');
}

function dispatch(program: Program, args: string[]): void | Promise<void> {
  const { name, subcommands, exitCodes } = program;
  const wrong = (problem: string, command = name): CommandError =>
    new CommandError(`${problem} See "${command} --help".`, exitCodes.usage);
  const version = { version: { short: 'v', help: 'print the version' } };
  const global = parse(args, { ...program.flags, ...version }, true, wrong);
  if (global.values['version']) return print(`${PAWL_VERSION}\n`);
  const [first, second] = global.operands;
  const chosen = [`${first} ${second}`, `${first}`].find((each) => Object.hasOwn(subcommands, each));
  if (chosen === undefined) {
    if (first === undefined || first === 'help' || args.includes('--help')) return print(helpOf(program));
    const known = Object.keys(subcommands).join(', ');
    throw new CommandError(`"${first}" is not a command. There are: ${known}.`, exitCodes.unknownSubcommand);
  }

  const subcommand = subcommands[chosen] as Subcommand;
  const command = `${name} ${chosen}`;
  const flags = Object.fromEntries(
    Object.entries(subcommand.flags ?? {}).map(([flag, spec]) => [
      flag,
      { variable: program.variableOf?.(chosen, flag), ...spec },
    ]),
  );
  const rest = global.operands.slice(chosen.split(' ').length);
  const { operands, values } = parse(rest, flags, false, (problem) => wrong(problem, command));
  if (values['help'] ?? global.values['help'])
    return print(`Usage: ${command} ${subcommand.operands}\n\n${subcommand.help}\n${helpOfFlags(flags)}`);
  if (!fitsOperands(subcommand.operands, operands.length))
    throw wrong(`${chosen} takes ${subcommand.operands || 'no arguments'}, but got ${operands.length}.`, command);
  return subcommand.run(operands, { ...global.values, ...values });
}

function parse(
  args: string[],
  declared: Flags,
  stopAtOperand: boolean,
  wrong: (problem: string) => Error,
): { operands: string[]; values: FlagValues } {
  const flags = Object.entries<Flag>({ ...declared, help: { short: 'h', help: '' } });
  const values: FlagValues = {};
  const operands: string[] = [];
  const set = (name: string, { value }: Flag, text: string): void => {
    values[name] = value ? text : /^(|0|f|false|n|no|off)$/i.test(text) ? undefined : 'true';
  };
  for (const [name, flag] of flags) {
    const text = flag.variable && process.env[flag.variable];
    if (text) set(name, flag, text);
  }
  for (const rest = [...args]; rest.length > 0;) {
    const argument = rest.shift() as string;
    const [, spelling, attached] = /^--?([a-zA-Z][\w-]*)(?:=(.*))?$/s.exec(argument) ?? [];
    if (argument === '--') return { operands: [...operands, ...rest], values };
    if (spelling === undefined) {
      operands.push(argument);
      if (stopAtOperand) return { operands: [...operands, ...rest], values };
      continue;
    }
    const [name, flag] = flags.find(([long, { short }]) => long === spelling || short === spelling) ?? [];
    if (!name || !flag)
      throw wrong(`There is no flag ${argument} here. Put -- before a value that starts with a dash.`);
    const text = attached ?? (flag.value ? rest.shift() : 'true');
    if (text === undefined || (attached === undefined && /^--[a-z]/.test(text)))
      throw wrong(`--${name} needs a value.`);
    set(name, flag, text);
  }
  return { operands, values };
}

function helpOf({ name, help, flags = {}, subcommands }: Program): string {
  const rows = Object.entries(subcommands).map(([each, { operands, help }]) => [`${each} ${operands}`, help]);
  return `Usage: ${name} COMMAND\n\n${help}\n\nCommands:\n${table(rows)}${helpOfFlags(flags)}`;
}

function helpOfFlags(flags: Flags): string {
  const rows = Object.entries(flags).map(([name, { short, value = '', variable, help }]) => [
    `${short ? `-${short}, ` : ''}--${name} ${value}`,
    variable ? `${help} (${variable})` : help,
  ]);
  return rows.length > 0 ? `\nFlags:\n${table(rows)}` : '';
}
