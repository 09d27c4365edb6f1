import type { Listener, Plan, Repository, RunRequested } from '@pawl/contracts';
import type { Database } from '@pawl/database';
import type { EventStore } from '@pawl/event-store';
import { type Gate, jobKey, LockBoard, type LockEntry, proposalOf, type RunContext } from '@pawl/workflow-engine';
import { locksTable } from '../gate/locks.view';
import { remoteListenersTable } from '../listening/listening.view';
import { pullRequestJobName } from '../pipelines/jobs.decider';
import { type Pipeline, pipeline } from '../pipelines/pipeline.decider';

export type ServerContext = RunContext & { gate: Gate };

/** Values by key, with a note of the keys that were asked for in vain. */
class Wanted<Key, Value> {
  readonly loaded = new Map<Key, Value>();
  private readonly missing = new Set<Key>();

  get(key: Key): Value | undefined {
    if (!this.loaded.has(key)) this.missing.add(key);
    return this.loaded.get(key);
  }

  takeMissing(): Key[] {
    const keys = [...this.missing];
    this.missing.clear();
    return keys;
  }
}

/**
 * What one command reads from outside its stream. A decider cannot wait for a query, so it first runs on what is known,
 * and again once what it asked for is loaded. A command thus makes only the queries that it needs, each once.
 */
export class OutsideFacts {
  private readonly pipelines = new Wanted<number, Pipeline>();
  private readonly listeners = new Wanted<number, Map<string, Listener[]>>();
  private readonly locks = new Wanted<string, LockEntry[]>();
  private readonly now = Date.now();

  constructor(
    private readonly database: Database,
    private readonly store: EventStore,
    private readonly plans: ReadonlyMap<string, Plan>,
  ) {}

  context(ids: Pick<RunContext, 'nextBuildId' | 'nextRunId'>): ServerContext & { gate: LockBoard } {
    return {
      ...ids,
      plan: (digest) => this.plans.get(digest) as Plan,
      jobId: (request, job) => this.jobId(request, job),
      switchedOff: ({ pipelineId, job }) => this.pipelines.get(pipelineId)?.disabledJobs.get(job),
      listeners: (job) => this.listeners.get(job.pipelineId)?.get(jobKey(job)) ?? [],
      gate: new LockBoard((name) => this.locks.get(name) ?? [], this.now),
    };
  }

  /** Gives false if nothing was missing. */
  async loadMissing(): Promise<boolean> {
    const pipelineIds = this.pipelines.takeMissing();
    const sourceIds = this.listeners.takeMissing();
    const names = this.locks.takeMissing();
    for (const id of pipelineIds) await this.pipeline(id);
    for (const id of sourceIds) this.listeners.loaded.set(id, await this.listenersOf(id));
    if (names.length > 0) await this.loadLocks(names);
    return pipelineIds.length + sourceIds.length + names.length > 0;
  }

  private jobId(request: RunRequested, job: string): number {
    const jobIds = this.pipelines.get(request.pipelineId)?.jobIds;
    const number = proposalOf(request)?.number;
    const name = number === undefined ? job : pullRequestJobName(number, job);
    if (jobIds && !jobIds.has(name)) throw new Error(`Pipeline ${request.pipelineId} has no id for the job ${name}.`);
    return jobIds?.get(name) ?? 0;
  }

  private async pipeline(id: number): Promise<Pipeline> {
    if (!this.pipelines.loaded.has(id)) this.pipelines.loaded.set(id, (await this.store.load(pipeline, id)).state);
    return this.pipelines.loaded.get(id) as Pipeline;
  }

  private async listenersOf(pipelineId: number): Promise<Map<string, Listener[]>> {
    const byJob = new Map<string, Listener[]>();
    const rows = await this.database
      .table(remoteListenersTable)
      .find({ where: { pipelineId }, orderBy: { listenerId: 'asc' } });
    for (const row of rows) {
      const listener = await this.pipeline(row.listenerId);
      if (!listener.exists || listener.disabled || !mayHear(listener, await this.pipeline(pipelineId))) continue;
      if (!byJob.has(jobKey(row))) byJob.set(jobKey(row), []);
      byJob.get(jobKey(row))?.push({ pipelineId: row.listenerId, repository: listener.repository as Repository });
    }
    return byJob;
  }

  private async loadLocks(names: string[]): Promise<void> {
    // Held to the commit, so that on no replica a release can pass a request unseen.
    await this.database.lock(...names.map((name) => `gate/${name}`));
    for (const name of names) this.locks.loaded.set(name, []);
    const where = { name: { in: names } };
    for (const entry of await this.database.table(locksTable).find({ where, orderBy: { buildId: 'asc' } }))
      this.locks.loaded.get(entry.name)?.push(entry);
  }
}

/** A trigger hands on its build's metadata, so a private pipeline triggers only those of people who may read it. */
function mayHear(listener: Pipeline, source: Pipeline): boolean {
  if (!source.private || listener === source) return true;
  return [...listener.roles].some(([username, role]) => role === 'admin' && source.roles.has(username));
}
