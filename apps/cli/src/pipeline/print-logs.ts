import type { ApiClient } from '@pawl/api-client';
import { logApi, type LogLine, stepApi } from '@pawl/contracts';
import { setTimeout as sleep } from 'node:timers/promises';

const POLL_MS = 250;

export interface LogOptions {
  step?: string;
  follow?: boolean;
  json?: boolean;
}

export async function printLogs(api: ApiClient, id: number, { step, follow, json }: LogOptions): Promise<void> {
  const names = step ? [step] : (await api.call(stepApi.list, { params: { id } })).map(({ name }) => name);
  for (const name of names) {
    for (let from = 0, more = true; more;) {
      const response = await api.send(logApi.read, { params: { id, name }, query: { from } });
      const lines = (await response.json()) as LogLine[];
      if (from === 0 && lines.length > 0 && !json && !step) console.log(`--- ${name}`);
      for (const line of lines) console.log(json ? JSON.stringify({ step: name, ...line }) : line.m);
      from = (lines.at(-1)?.n ?? from - 1) + 1;
      more = response.headers.get('x-more-data') === 'true' && (follow === true || lines.length > 0);
      if (more && lines.length === 0) await sleep(POLL_MS);
    }
  }
}
