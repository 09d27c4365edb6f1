import { setTimeout as sleep } from 'node:timers/promises';
import type { Bench } from '../bench';
import { median, millisecondsOf } from '../measure';
import { type Row, rounded } from '../report';
import type { Server } from '../server';

const STARTS = 3;
const IDLE_MS = 3000;

/** The median time from a new process to its first answer. */
export async function restartMs(server: Server): Promise<number> {
  const samples: number[] = [];
  while (samples.length < STARTS) {
    await server.stop();
    samples.push(await millisecondsOf(() => server.start().then(() => server.settled())));
  }
  return median(samples);
}

export function start(bench: Bench): Promise<Row[]> {
  return bench.withOwnServer('host', async (server) => {
    const milliseconds = await restartMs(server);
    await sleep(IDLE_MS);
    return [
      { what: 'start', figure: `${rounded(milliseconds / 1000)} s`, note: 'all services and a runner' },
      { what: 'idle memory', figure: `${rounded(server.residentMb())} MB` },
    ];
  });
}
