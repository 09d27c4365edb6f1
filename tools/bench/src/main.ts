// `npm run bench`: measures the built Pawl on loopback, and prints a table. See docs/performance.md.
import { mkdtempSync, rmSync } from 'node:fs';
import { availableParallelism, loadavg, tmpdir } from 'node:os';
import path from 'node:path';
import { parseArgs } from 'node:util';
import { Bench } from './bench';
import { growthPhases } from './growth';
import { formatTable, type Row } from './report';
import { speedPhases } from './speed';

const MAX_MINUTES = 20;
const PHASES = { ...speedPhases, ...growthPhases };
const GROUPS: Record<string, object> = { speed: speedPhases, growth: growthPhases };
const USAGE = `Usage: npm run bench -- [PHASE...] [--shape embedded|cluster] [--seconds 5] [--scale 1] [--profile DIR]
${Object.entries(GROUPS)
  .map(([group, phases]) => `  ${group}: ${Object.keys(phases).join(' ')}`)
  .join('\n')}`;

export async function main(args: string[]): Promise<void> {
  const { values, positionals } = parseArgs({
    args,
    allowPositionals: true,
    options: {
      shape: { type: 'string', default: 'embedded' },
      seconds: { type: 'string', default: '5' },
      scale: { type: 'string', default: '1' },
      profile: { type: 'string' },
      help: { type: 'boolean' },
    },
  });
  if (values.help) return console.log(USAGE);
  const { shape, profile } = values;
  const [seconds, scale] = [Number(values.seconds), Number(values.scale)];
  if (shape !== 'embedded' && shape !== 'cluster') throw new Error(`There is no shape "${shape}".\n${USAGE}`);
  if (!(seconds > 0 && seconds <= 60)) throw new Error(`--seconds must be above 0 and at most 60.\n${USAGE}`);
  if (!(scale >= 0.01 && scale <= 1)) throw new Error(`--scale must be from 0.01 to 1.\n${USAGE}`);
  if (process.platform !== 'linux') throw new Error('The benchmarks read /proc, so they need Linux.');
  const names = phaseNames(positionals.length > 0 ? positionals : [shape === 'cluster' ? 'builds' : 'speed']);

  const scratch = (process.env['PAWL_TEST_ROOT'] = mkdtempSync(path.join(tmpdir(), 'pawl-bench-')));
  process.once('exit', () => rmSync(scratch, { recursive: true, force: true, maxRetries: 5 }));
  const bench = new Bench({ shape, seconds, scale, profile: profile && path.resolve(profile) });
  const giveUp = (why: string): void => {
    console.error(why);
    void bench.stop().finally(() => process.exit(1));
  };
  process.once('SIGINT', () => giveUp('Interrupted.')).once('SIGTERM', () => giveUp('Interrupted.'));
  setTimeout(() => giveUp(`Not done after ${MAX_MINUTES} minutes.`), MAX_MINUTES * 60_000).unref();

  const load = loadavg()[0]?.toFixed(1);
  const rows: Row[] = [];
  for (const name of names) rows.push(...(await runPhase(name, bench)));
  await bench.stop();
  console.log(`\n${shape}, Node ${process.version}, ${availableParallelism()} cores, load average ${load} before\n`);
  console.log(formatTable(rows));
}

function phaseNames(wanted: string[]): (keyof typeof PHASES)[] {
  const names = wanted.flatMap((name) => (Object.hasOwn(GROUPS, name) ? Object.keys(GROUPS[name] ?? {}) : name));
  const unknown = names.find((name) => !Object.hasOwn(PHASES, name));
  if (unknown !== undefined) throw new Error(`There is no phase "${unknown}".\n${USAGE}`);
  return names as (keyof typeof PHASES)[];
}

/** A phase that fails does not cost the figures of the others. */
async function runPhase(name: keyof typeof PHASES, bench: Bench): Promise<Row[]> {
  const began = performance.now();
  try {
    const rows = await PHASES[name](bench);
    const took = ((performance.now() - began) / 1000).toFixed(0);
    console.error(`${name} (${took} s): ${rows.map(({ figure }) => figure).join('; ')}`);
    return rows;
  } catch (error) {
    console.error(error);
    process.exitCode = 1;
    return [{ what: name, figure: 'failed' }];
  }
}
