import type { ApiClient } from '@pawl/api-client';
import { buildApi, type BuildResource, type Meta, runApi, type RunResource } from '@pawl/contracts';
import { until } from '@pawl/testing';
import type { LivePipeline } from './pipelines';
import type { PerJob } from './scenario';

const WAITING = new Set(['QUEUED', 'BLOCKED', 'FROZEN']);

const isPlanned = ({ sha, status }: RunResource): boolean => sha !== undefined || status !== 'CREATED';

/** Reads a scenario's pipelines through the API, in the terms of the recordings. */
export class Observer {
  /** By the run's id. */
  private readonly labels = new Map<number, string>();
  private builds: PerJob<BuildResource[]> = {};

  constructor(
    private readonly api: ApiClient,
    private readonly pipelines: ReadonlyMap<number, LivePipeline>,
  ) {}

  /** Waits until every run has its plan. Planning one can request another, so it looks until nothing is new. */
  async settle(type: 'pipeline' | 'pr'): Promise<void> {
    let seen = -1;
    await until(async () => {
      const runs: RunResource[] = [];
      for (const { id } of this.pipelines.values())
        runs.push(...(await this.api.call(runApi.ofPipeline, { params: { id }, query: { type } })));
      const rejected = runs.find(({ diagnostics }) => diagnostics);
      if (rejected) throw new Error(`run ${rejected.id} was rejected: ${rejected.statusMessage}`);
      const before = seen;
      seen = runs.every(isPlanned) ? runs.length : -1;
      return seen >= 0 && (seen === before || this.pipelines.size === 1);
    });
  }

  async state(): Promise<PerJob<string>> {
    this.builds = {};
    for (const [recordedId, { id }] of this.pipelines) {
      const all = await this.api.call(buildApi.ofPipeline, { params: { id }, query: { fetchSteps: false } });
      const started = all.filter(({ status }) => status !== 'CREATED');
      for (const build of started.sort((a, b) => a.eventId - b.eventId || a.id - b.id)) {
        const ofRun = (this.builds[this.labelOf(build.eventId, recordedId)] ??= {});
        (ofRun[build.jobName] ??= []).push(build);
      }
    }
    // A job that started twice shows as two statuses, which no recording has.
    const statusOf = (builds: BuildResource[]): string =>
      builds.map(({ status }) => (WAITING.has(status) ? 'RUNNING' : status)).join('+');
    return mapValues(this.builds, (jobs) => mapValues(jobs, statusOf));
  }

  runId(label: string): number {
    const [id] = [...this.labels].find(([, each]) => each === label) ?? [];
    if (id === undefined) throw new Error(`there is no run ${label}`);
    return id;
  }

  build(label: string, job: string): BuildResource {
    const [build] = this.builds[label]?.[job] ?? [];
    if (!build) throw new Error(`${label} has no build of ${job}`);
    return build;
  }

  /** Without the keys that the recordings leave out, and with their pipeline ids. */
  asRecorded({ build, event, commit, sd, ...meta }: Meta): Meta {
    const recordedIds = new Map([...this.pipelines].map(([recordedId, { id }]) => [`${id}`, `${recordedId}`]));
    const remotes = Object.entries((sd ?? {}) as Record<string, Record<string, Meta>>).map(([key, jobs]) => {
      const recordedId = recordedIds.get(key);
      return recordedId ? [recordedId, mapValues(jobs, (each) => this.asRecorded(each))] : [key, jobs];
    });
    return remotes.length > 0 ? { ...meta, sd: Object.fromEntries(remotes) } : meta;
  }

  private labelOf(runId: number, pipeline: number): string {
    const earlier = [...this.labels.values()].filter((label) => label.startsWith(`p${pipeline}e`));
    if (!this.labels.has(runId)) this.labels.set(runId, `p${pipeline}e${earlier.length + 1}`);
    return this.labels.get(runId) as string;
  }
}

function mapValues<From, To>(object: Record<string, From>, change: (value: From) => To): Record<string, To> {
  return Object.fromEntries(Object.entries(object).map(([key, value]) => [key, change(value)]));
}
