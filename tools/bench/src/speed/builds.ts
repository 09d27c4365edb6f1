import type { Bench } from '../bench';
import { closedLoop, median, quantile, times } from '../measure';
import { chainOf, fileOf, Pipeline } from '../pipeline';
import { type Row, rounded } from '../report';

const RUNS = 10;
const CHAIN_JOBS = 20;
const FAN_JOBS = 50;
const PIPELINES = 20;
const JOBS_PER_PIPELINE = 5;

export async function chain(bench: Bench): Promise<Row[]> {
  const pipeline = await Pipeline.create(await bench.server(), fileOf(chainOf(CHAIN_JOBS)));
  await pipeline.runChain();
  const gaps: number[] = [];
  for (let run = 0; run < RUNS; run += 1) gaps.push(...(await pipeline.runChain()));
  const note = `99th percentile ${rounded(quantile(gaps, 0.99))} ms`;
  return [{ what: 'job ends to next job queued, median', figure: `${rounded(median(gaps))} ms`, note }];
}

export async function fanOut(bench: Bench): Promise<Row[]> {
  const leaves = times(FAN_JOBS, (n) => `leaf${n}`);
  const graph = { root: ['~commit'], ...Object.fromEntries(leaves.map((leaf) => [leaf, ['root']])), join: leaves };
  const pipeline = await Pipeline.create(await bench.server(), fileOf(graph));
  const samples: number[] = [];
  while (samples.length < RUNS) {
    const runId = await pipeline.start();
    const root = await pipeline.run(await pipeline.queued(runId, 'root'));
    const ended = performance.now();
    await root.succeed();
    const queued = await pipeline.allQueued(runId, FAN_JOBS);
    samples.push(performance.now() - ended);
    for (const build of queued) await (await pipeline.run(build)).succeed();
    await (await pipeline.run(await pipeline.queued(runId, 'join'))).succeed();
  }
  return [{ what: `fan-out to ${FAN_JOBS} jobs, median`, figure: `${rounded(median(samples))} ms` }];
}

/** A build is five requests: read it, RUNNING, a step's start, its end, SUCCESS. Each run also compiles its file. */
export async function builds(bench: Bench): Promise<Row[]> {
  const note = bench.options.shape === 'cluster' ? 'CPU without PostgreSQL and Kafka' : undefined;
  return [
    { what: `builds across ${PIPELINES} pipelines`, ...(await buildRate(bench, false)), note },
    { what: 'the same, with a git fetch for each run', ...(await buildRate(bench, true)), note },
  ];
}

async function buildRate(bench: Bench, fetched: boolean): Promise<Pick<Row, 'figure' | 'cpuMs'>> {
  const server = await bench.server();
  const pipelines: Pipeline[] = [];
  while (pipelines.length < PIPELINES)
    pipelines.push(await Pipeline.create(server, fileOf(chainOf(JOBS_PER_PIPELINE)), fetched));
  const load = async (seconds: number): Promise<number> =>
    JOBS_PER_PIPELINE *
    (await closedLoop(PIPELINES, { seconds }, (n) => (pipelines[n] as Pipeline).runChain(['work'])));
  await load(bench.options.seconds);
  const { perSecond, cpuMs } = await server.measure(() => load(bench.options.seconds * 3));
  return { figure: `${rounded(perSecond)}/s`, cpuMs };
}
