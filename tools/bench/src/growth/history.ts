import { rebuildViews } from '@pawl/api-client';
import {
  auditLogApi,
  buildApi,
  evidenceApi,
  impactApi,
  jobTemplateApi,
  pipelineApi,
  registryApi,
  runApi,
} from '@pawl/contracts';
import type { Bench } from '../bench';
import type { Client } from '../client';
import { median, medianMilliseconds, millisecondsOf } from '../measure';
import type { Pipeline } from '../pipeline';
import { type Row, rounded } from '../report';
import type { Server } from '../server';
import { restartMs } from '../speed/start';
import { Population, type Size } from './population';

const FULL: Size = { pipelines: 1000, versions: 10_000, events: 1_000_000 };
const SAMPLES = 100;
const TRIGGER_RUNS = 20;

const query = { count: 20 };
const LISTS: Record<string, (admin: Client, id: number) => Promise<unknown>> = {
  pipelines: (admin) => admin.call(pipelineApi.list, { query }),
  'template versions': (admin) => admin.call(jobTemplateApi.list, { query }),
  templates: (admin) => admin.call(registryApi.list, { query }),
  "a pipeline's runs": (admin, id) => admin.call(runApi.ofPipeline, { params: { id }, query }),
  "a pipeline's builds": (admin, id) => admin.call(buildApi.ofPipeline, { params: { id }, query }),
  'audit events': (admin) => admin.call(auditLogApi.search, { query }),
};

interface Figures {
  /** By what was timed. */
  milliseconds: Map<string, number>;
  rebuild: { events: number; perSecond: number; peakMb: number };
}

/** Grows one installation to a tenth of the size and then to all of it, and takes the same figures of both. */
export function history(bench: Bench): Promise<Row[]> {
  return bench.withOwnServer('none', async (server) => {
    const { scale } = bench.options;
    const population = await Population.seed(server, Math.ceil(FULL.pipelines * scale));
    const figuresAt = async (part: number): Promise<Figures> => {
      const { pipelines, versions, events } = FULL;
      await population.grow({ pipelines: pipelines * part, versions: versions * part, events: events * part });
      const rebuild = await rebuildWorkflow(server);
      return { rebuild, milliseconds: await timings(server, population.first) };
    };
    const [tenth, whole] = [await figuresAt(scale / 10), await figuresAt(scale)];

    const compared = [...whole.milliseconds].map(([what, milliseconds]) => {
      const small = tenth.milliseconds.get(what) ?? NaN;
      const note = `${rounded(milliseconds / small)} times the ${rounded(small)} ms at a tenth`;
      return { what, figure: `${rounded(milliseconds)} ms`, note };
    });
    const { events, perSecond, peakMb } = whole.rebuild;
    const note = `peak ${rounded(peakMb)} MB; ${rounded(tenth.rebuild.peakMb)} MB at a tenth`;
    const rebuild = { what: `rebuild workflow, ${rounded(events)} events`, figure: `${rounded(perSecond)}/s`, note };
    return [...compared, rebuild, await impact(server), ...(await audits(server, population.first))];
  });
}

/** This is also what brings the copied runs into the lists. */
async function rebuildWorkflow(server: Server): Promise<Figures['rebuild']> {
  const { api } = server.admin;
  const began = performance.now();
  let events = 0;
  const peakMb = await server.peakMbDuring(async () => ({ events } = await rebuildViews(api, 'workflow', false)));
  const perSecond = (events * 1000) / (performance.now() - began);
  return { events, perSecond, peakMb };
}

async function timings(server: Server, pipeline: Pipeline): Promise<Figures['milliseconds']> {
  const milliseconds = new Map([['start', await restartMs(server)]]);
  const gaps: number[] = [];
  for (let run = 0; run < TRIGGER_RUNS; run += 1) gaps.push(...(await pipeline.runChain()));
  milliseconds.set('job ends to next job queued', median(gaps));
  for (const [name, list] of Object.entries(LISTS))
    milliseconds.set(`list 20 of ${name}`, await medianMilliseconds(SAMPLES, () => list(server.admin, pipeline.id)));
  return milliseconds;
}

async function impact({ admin }: Server): Promise<Row> {
  const params = { kind: 'job', namespace: 'bench', name: 'base0' } as const;
  let changed = 0;
  const milliseconds = await millisecondsOf(async () => {
    ({ changed } = (await admin.call(impactApi.preview, { params, body: { tag: 'stable', version: '1.0.9' } })).counts);
  });
  const note = 'no two have the same file';
  return {
    what: `impact preview over ${rounded(changed)} pipelines`,
    figure: `${rounded(milliseconds / 1000)} s`,
    note,
  };
}

/** Both read the log from its start. */
async function audits({ admin }: Server, { id }: Pipeline): Promise<Row[]> {
  const timed = async (what: string, ask: () => Promise<unknown>): Promise<Row> => ({
    what,
    figure: `${rounded((await millisecondsOf(ask)) / 1000)} s`,
  });
  const past = admin.api.asOf(new Date().toISOString());
  return [
    await timed('exposure of a template that every run used', () =>
      admin.call(evidenceApi.exposure, { query: { template: 'bench/base0' } }),
    ),
    await timed("first list of a pipeline's runs as of a moment", () =>
      past.call(runApi.ofPipeline, { params: { id }, query }),
    ),
  ];
}
