import { jobTemplateApi } from '@pawl/contracts';
import type { Client } from './client';
import { times } from './measure';
import { chainOf, fileOf, Pipeline } from './pipeline';
import type { Server } from './server';

export const TEMPLATES = 5;
export const STABLE = '1.0.5';
export const STEPS = ['install', 'lint', 'test', 'pack'];

let published = 0;

/** Adds the next patch version. No two have the same content. */
export function publish(publisher: Client, name: string): Promise<unknown> {
  const yaml = `namespace: bench
name: ${name}
version: '1.0'
description: A template to measure with
maintainer: bench@example.com
config:
  image: node:22
  environment:
    KIND: bench
    SERIAL: '${published++}'
  steps:
${STEPS.map((step) => `    - ${step}: echo ${step}\n`).join('')}`;
  return publisher.call(jobTemplateApi.publish, { body: { yaml } });
}

const publishers = new WeakMap<Server, Client>();

/** A running build that has published ten versions each of bench/base0 to bench/base4, and tagged one `stable`. */
export async function publisherOn(server: Server): Promise<Client> {
  const known = publishers.get(server);
  if (known) return known;
  const pipeline = await Pipeline.create(server, fileOf(chainOf(1)));
  const { client } = await pipeline.run(await pipeline.queued(await pipeline.start(), 'job0'));
  for (const name of times(TEMPLATES, (n) => `base${n}`)) {
    for (let version = 0; version < 10; version += 1) await publish(client, name);
    const params = { name: `bench/${name}`, tag: 'stable' };
    await client.call(jobTemplateApi.putTag, { params, body: { version: STABLE } });
  }
  publishers.set(server, client);
  return client;
}

/** A chain of jobs on those templates, by tag, by range and by version. `variant` makes each file different. */
export function fileOnTemplates(jobs: number, variant: number): string {
  const references = ['stable', '1', '1.0', '1.0.3'];
  const job = (n: number): string => `  job${n}:
    template: bench/base${n % TEMPLATES}@${references[n % references.length]}
    requires: [${n === 0 ? '~commit, ~pr' : `job${n - 1}`}]
    steps:
      - posttest: echo ${n}
`;
  return `shared:\n  environment:\n    VARIANT: '${variant}'\njobs:\n${times(jobs, job).join('')}`;
}
