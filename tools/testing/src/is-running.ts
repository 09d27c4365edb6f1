import { spawnSync } from 'node:child_process';

/** A zombie has ended, though in a container nobody may ever collect it. */
export const isRunning = (pid: string): boolean =>
  /^\s*[^Z\s]/.test(spawnSync('ps', ['-o', 'stat=', '-p', pid], { encoding: 'utf8' }).stdout);
