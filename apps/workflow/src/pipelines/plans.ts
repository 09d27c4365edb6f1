import { Injectable } from '@nestjs/common';
import type { Compiled, Plan, WorkflowGraph } from '@pawl/contracts';
import { Counters, Documents, EventStore } from '@pawl/event-store';
import { Listeners } from '../listening/listeners';
import { adoptPlan, pipeline } from './pipeline.decider';

/** Plans, and the ids that their jobs have in a pipeline. */
@Injectable()
export class Plans {
  constructor(
    private readonly store: EventStore,
    private readonly documents: Documents,
    private readonly counters: Counters,
    private readonly listeners: Listeners,
  ) {}

  get(digest: string): Promise<Plan> {
    return this.documents.get<Plan>(digest, 'config-parser');
  }

  async jobIds(pipelineId: number): Promise<ReadonlyMap<string, number>> {
    return (await this.store.load(pipeline, pipelineId)).state.jobIds;
  }

  /** Gives the plan's jobs their ids. Gives false if the pipeline is gone. */
  async adopt(pipelineId: number, { plan, commit }: Compiled, isHead: boolean): Promise<boolean> {
    const jobNames = (await this.get(plan)).jobs.map(({ name }) => name);
    const head = isHead ? { sha: commit.sha, plan } : undefined;
    const { state } = await this.store.execute(pipeline, pipelineId, (current) =>
      this.counters.supply('job', (nextJobId) => adoptPlan({ pipelineId, jobNames, head, nextJobId }, current)),
    );
    if (isHead && state.exists) await this.listeners.follow(pipelineId, await this.get(plan));
    return state.exists;
  }

  async graph(pipelineId: number, digest: string | undefined): Promise<WorkflowGraph> {
    if (digest === undefined) return { nodes: [], edges: [] };
    const { graph } = await this.get(digest);
    const jobIds = await this.jobIds(pipelineId);
    return { ...graph, nodes: graph.nodes.map((node) => ({ ...node, id: jobIds.get(node.name) })) };
  }
}
