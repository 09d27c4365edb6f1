// `npm run test:faults`: kills parts of a loaded cluster at random, and then checks its history.
import type { Process } from '@pawl/cluster';
import { hash, randomInt } from 'node:crypto';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { parseArgs } from 'node:util';
import { checkHistory } from './check-history';
import { FaultyCluster } from './faulty-cluster';
import { Workload } from './workload';

const USAGE = 'Usage: npm run test:faults -- [--faults 100] [--seed N]';
const MAX_OUTAGE_MS = 2000;
const MAX_CALM_MS = 1500;

/** The seed fixes the victims and the pauses. What each fault interrupts is up to the machine. */
function seededRandom(seed: string): (below: number) => number {
  let count = 0;
  return (below) => hash('sha256', `${seed}/${count++}`, 'buffer').readUInt32BE() % below;
}

export async function main(args: string[]): Promise<void> {
  const { values } = parseArgs({
    args,
    options: {
      faults: { type: 'string', default: '100' },
      seed: { type: 'string', default: String(randomInt(1e9)) },
      help: { type: 'boolean' },
    },
  });
  if (values.help) return console.log(USAGE);
  if (!/^[1-9]\d{0,3}$/.test(values.faults)) throw new Error(`--faults must be from 1 to 9999.\n${USAGE}`);

  const scratch = (process.env['PAWL_TEST_ROOT'] = mkdtempSync(path.join(tmpdir(), 'pawl-faults-')));
  process.once('exit', () => rmSync(scratch, { recursive: true, force: true, maxRetries: 5 }));
  console.log(`${values.faults} faults with seed ${values.seed}`);
  const target = await FaultyCluster.start();
  const interrupted = new AbortController();
  process.once('SIGINT', () => interrupted.abort()).once('SIGTERM', () => interrupted.abort());
  const load = new Workload(target.pawl);
  try {
    await load.start();
    await inflict(target, Number(values.faults), seededRandom(values.seed), interrupted.signal);
    await load.stop();
    const { problems, figures } = await checkHistory(target.pawl, load);
    console.log(
      Object.entries(figures)
        .map(([name, value]) => `${name}: ${value}`)
        .join(', '),
    );
    if (problems.length > 0) throw new Error(problems.join('\n'));
    console.log('Nothing was lost, started twice or left running. The logs verify, and the views equal a rebuild.');
  } catch (error) {
    writeFileSync('.cache/faults.log', target.pawl.server.output());
    console.error("The services' output is in .cache/faults.log.");
    throw error;
  } finally {
    await Promise.all([load.stop(), target.stop()]);
  }
}

/** One to three processes are down at a time. */
async function inflict(
  target: FaultyCluster,
  total: number,
  random: (below: number) => number,
  signal: AbortSignal,
): Promise<void> {
  const { processes } = target;
  for (let done = 0; done < total;) {
    await sleep(random(MAX_CALM_MS), undefined, { signal });
    const dead = processes.find((each) => !each.isRunning);
    if (dead) throw new Error(`${dead.name} ended by itself.`);

    const count = Math.min(1 + random(3), total - done);
    const victims = [...new Set(Array.from({ length: count }, () => processes[random(processes.length)] as Process))];
    done += victims.length;
    console.log(`${done}/${total} ${victims.map(({ name }) => name).join(', ')}`);
    await Promise.all(victims.map((victim) => target.crash(victim)));
    await sleep(random(MAX_OUTAGE_MS), undefined, { signal });
    await Promise.all(victims.map((victim) => victim.start()));
  }
}
