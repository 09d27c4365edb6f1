import type { ChildProcess } from 'node:child_process';
import { constants } from 'node:os';

/** As a shell would report it; undefined if the process never started. */
export function exitCodeOf(child: ChildProcess): Promise<number | undefined> {
  return new Promise((resolve) => {
    child.on('error', () => resolve(undefined));
    child.once('exit', (code, signal) => resolve(signal ? 128 + constants.signals[signal] : (code ?? undefined)));
  });
}
