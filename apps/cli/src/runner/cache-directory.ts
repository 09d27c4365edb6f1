import { homedir } from 'node:os';
import path from 'node:path';

/** Where commands without a data folder keep things. */
export const cacheDirectory = (...parts: string[]): string =>
  path.join(process.env['XDG_CACHE_HOME'] || path.join(homedir(), '.cache'), 'pawl', ...parts);
