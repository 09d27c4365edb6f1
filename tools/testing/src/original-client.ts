import { readFileSync } from 'node:fs';
import path from 'node:path';
import { type CommandResult, runScript } from './command';

const folder = path.resolve('node_modules/screwdriver-template-main');

export const originalCommands = (): Record<string, string> =>
  (JSON.parse(readFileSync(path.join(folder, 'package.json'), 'utf8')) as { bin: Record<string, string> }).bin;

/** Runs a command of screwdriver-template-main, Screwdriver's own client. */
export function runOriginalClient(
  name: string,
  args: string[],
  options: { cwd?: string; env: { SD_API_URL: string; SD_TOKEN: string } },
): Promise<CommandResult> {
  // Without an address, the client would call Screwdriver's public service.
  if (!options.env.SD_API_URL.startsWith('http://127.0.0.1:')) throw new Error('SD_API_URL must be on loopback.');
  const script = originalCommands()[name];
  if (!script) throw new Error(`screwdriver-template-main has no command ${name}.`);
  return runScript(path.join(folder, script), args, options);
}
