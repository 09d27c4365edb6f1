import { spawn } from 'node:child_process';
import { createInterface } from 'node:readline';
import type { Tally } from './set';

/** Runs a checker that comes with the recordings, and takes the totals from its `N passed, N failed`. */
export async function runChecker(script: string, args: string[]): Promise<Tally> {
  const child = spawn(process.execPath, [script, ...args], { stdio: ['ignore', 'pipe', 'inherit'] });
  let tally: Tally | undefined;
  for await (const line of createInterface({ input: child.stdout })) {
    const totals = /^(\d+) passed, (\d+) failed/.exec(line);
    if (totals) tally = { passed: Number(totals[1]), failed: Number(totals[2]) };
    else console.log(line);
  }
  if (!tally) throw new Error(`${script} ended without its totals`);
  return tally;
}
