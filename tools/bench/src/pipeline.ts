import { ApiError, buildApi, type BuildResource, jobApi, pipelineApi, runApi, stepApi } from '@pawl/contracts';
import { TestRepository } from '@pawl/testing';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Client } from './client';
import { times } from './measure';
import type { Server } from './server';

const MAX_LOOKS = 2000;

/** Jobs by name, each with what it requires. */
type Graph = Record<string, string[]>;

export const chainOf = (length: number): Graph =>
  Object.fromEntries(times(length, (n) => [`job${n}`, [n === 0 ? '~commit' : `job${n - 1}`]]));

export function fileOf(graph: Graph, command = 'echo work'): string {
  const jobs = Object.entries(graph).map(([name, requires]) => `  ${name}:\n    requires: [${requires.join(', ')}]\n`);
  return `shared:\n  image: node:22\n  steps:\n    - work: ${command}\njobs:\n${jobs.join('')}`;
}

export interface RunningBuild {
  client: Client;
  step(name: string): Promise<void>;
  succeed(): Promise<unknown>;
}

/** A pipeline whose builds the benchmark reports by itself, in the place of a runner. */
export class Pipeline {
  private constructor(
    private readonly server: Server,
    readonly id: number,
    private readonly jobIds: Map<string, number>,
  ) {}

  /** With `fetched`, each run has to ask Git for its commit, as it does with a repository on another machine. */
  static async create(server: Server, file: string, fetched = false): Promise<Pipeline> {
    const repository = new TestRepository({ 'screwdriver.yaml': file });
    if (fetched) repository.git('pack-refs', '--all');
    const { checkoutUrl } = repository;
    return Pipeline.open(server, (await server.admin.call(pipelineApi.create, { body: { checkoutUrl } })).id);
  }

  static async open(server: Server, id: number): Promise<Pipeline> {
    const jobs = await server.admin.call(jobApi.ofPipeline, { params: { id } });
    return new Pipeline(server, id, new Map(jobs.map((job) => [job.name, job.id])));
  }

  /** Gives the run's id. */
  async start(): Promise<number> {
    return (await this.server.admin.call(runApi.start, { body: { pipelineId: this.id, startFrom: '~commit' } })).id;
  }

  queued(runId: number, job: string): Promise<BuildResource> {
    const params = { id: this.jobIds.get(job) as number };
    return poll(async () => {
      const build = await this.server.admin.call(buildApi.latestOfJob, { params });
      return build.eventId === runId && build.status === 'QUEUED' ? build : undefined;
    });
  }

  allQueued(runId: number, count: number): Promise<BuildResource[]> {
    const request = { params: { id: runId }, query: { fetchSteps: false } };
    return poll(async () => {
      const builds = (await this.server.admin.call(buildApi.ofRun, request)).filter(
        ({ status }) => status === 'QUEUED',
      );
      return builds.length === count ? builds : undefined;
    });
  }

  async run({ id, jobId, eventId: runId }: BuildResource): Promise<RunningBuild> {
    const client = this.server.as({ kind: 'build', buildId: id, jobId, runId, pipelineId: this.id, isPR: false });
    await client.call(buildApi.update, { params: { id }, body: { status: 'RUNNING' } });
    return {
      client,
      async step(name) {
        await client.call(stepApi.update, { params: { id, name }, body: { startTime: new Date().toISOString() } });
        await client.call(stepApi.update, { params: { id, name }, body: { code: 0 } });
      },
      succeed: () => client.call(buildApi.update, { params: { id }, body: { status: 'SUCCESS' } }),
    };
  }

  /** Takes a run of a chain to its end. Gives, for each job but the last, the time from its end to the next one's QUEUED. */
  async runChain(steps: string[] = []): Promise<number[]> {
    const runId = await this.start();
    const gaps: number[] = [];
    let ended: number | undefined;
    for (let n = 0; n < this.jobIds.size; n += 1) {
      const queued = await this.queued(runId, `job${n}`);
      if (ended !== undefined) gaps.push(performance.now() - ended);
      const build = await this.run(queued);
      for (const step of steps) await build.step(step);
      ended = performance.now();
      await build.succeed();
    }
    return gaps;
  }
}

async function poll<T>(look: () => Promise<T | undefined>): Promise<T> {
  for (let looks = 0; looks < MAX_LOOKS; looks += 1) {
    const found = await look().catch(unlessMissing);
    if (found !== undefined) return found;
    await sleep(Math.min(looks, 10));
  }
  throw new Error('A build was never queued.');
}

function unlessMissing(error: unknown): undefined {
  if (!(error instanceof ApiError && error.statusCode === 404)) throw error;
}
