import { jobTemplateApi, validatorApi } from '@pawl/contracts';
import type { Bench } from '../bench';
import type { Client } from '../client';
import { closedLoop, times } from '../measure';
import { type Row, rounded } from '../report';
import { fileOnTemplates, publish, publisherOn, STABLE, STEPS, TEMPLATES } from '../templates';

const CONNECTIONS = 8;
const VERSIONS_PER_TEMPLATE = 20;

type Send = (clients: { admin: Client; publisher: Client }, connection: number) => Promise<unknown>;

async function rate(bench: Bench, what: string, send: Send): Promise<Row[]> {
  const server = await bench.server();
  const clients = { admin: server.admin, publisher: await publisherOn(server) };
  const load = (seconds: number): Promise<number> =>
    closedLoop(CONNECTIONS, { seconds }, (connection) => send(clients, connection));
  await load(bench.options.seconds * 0.4);
  const { perSecond, cpuMs } = await server.measure(() => load(bench.options.seconds));
  return [{ what, figure: `${rounded(perSecond)}/s`, cpuMs }];
}

export function validator(bench: Bench): Promise<Row[]> {
  let sent = 0;
  return rate(bench, 'validator, 10 jobs on templates', async ({ admin }) => {
    const answer = await admin.call(validatorApi.pipeline, { body: { yaml: fileOnTemplates(10, sent++) } });
    const { jobs } = answer as { jobs?: Record<string, { commands: unknown[] }[]> };
    if (jobs?.['job9']?.[0]?.commands.length !== STEPS.length + 1)
      throw new Error(`The validator's answer is wrong: ${JSON.stringify(answer)}`);
  });
}

export function tag(bench: Bench): Promise<Row[]> {
  return rate(bench, 'template by tag', async ({ admin }, connection) => {
    const params = { name: `bench/base${connection % TEMPLATES}`, versionOrTag: 'stable' };
    const { version } = await admin.call(jobTemplateApi.get, { params });
    if (version !== STABLE) throw new Error(`The tag gave ${version}, not ${STABLE}.`);
  });
}

export function publishing(bench: Bench): Promise<Row[]> {
  const sent = times(CONNECTIONS, () => 0);
  return rate(bench, 'publish', ({ publisher }, connection) => {
    const serial = (sent[connection] = (sent[connection] ?? 0) + 1);
    return publish(publisher, `own${connection}-${Math.floor(serial / VERSIONS_PER_TEMPLATE)}`);
  });
}
