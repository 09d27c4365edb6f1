import { buildApi, isFinalRunStatus, runApi } from '@pawl/contracts';
import { until } from '@pawl/testing';
import type { Bench } from '../bench';
import { chainOf, fileOf, Pipeline } from '../pipeline';
import { type Row, rounded } from '../report';
import type { Server } from '../server';

const LINE_BYTES = 200;
const MAX_WAIT_MS = 600_000;

/** Gives the most memory that the server, which holds the runner too, took meanwhile. */
async function print(server: Server, megabytes: number): Promise<number> {
  const lines = Math.round((megabytes * 1e6) / LINE_BYTES);
  const command = `yes ${'x'.repeat(LINE_BYTES - 1)} | head -n ${lines}`;
  const params = { id: await (await Pipeline.create(server, fileOf(chainOf(1), command))).start() };
  const hasEnded = async (): Promise<boolean> =>
    isFinalRunStatus((await server.admin.call(runApi.get, { params })).status);
  const peak = await server.peakMbDuring(() => until(hasEnded, MAX_WAIT_MS));
  const [build] = await server.admin.call(buildApi.ofRun, { params });
  const kept = build?.steps?.find(({ name }) => name === 'work')?.lines ?? 0;
  if (build?.status !== 'SUCCESS' || kept < lines)
    throw new Error(`The build ended with ${build?.status}, and ${kept} of its ${lines} lines.`);
  return peak;
}

export function log(bench: Bench): Promise<Row[]> {
  const megabytes = 1000 * bench.options.scale;
  return bench.withOwnServer('host', async (server) => {
    const tenth = await print(server, megabytes / 10);
    const began = performance.now();
    const whole = await print(server, megabytes);
    const note = `${rounded(tenth)} MB for a tenth; ${rounded((megabytes * 1000) / (performance.now() - began))} MB/s`;
    return [
      { what: `peak memory while a build prints ${rounded(megabytes)} MB`, figure: `${rounded(whole)} MB`, note },
    ];
  });
}
