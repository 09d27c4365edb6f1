import { Injectable } from '@nestjs/common';
import type { Compiled, Plan, PullRequestSummary, WorkflowGraph } from '@pawl/contracts';
import { Counters, Documents, EventStore } from '@pawl/event-store';
import { Listeners } from '../listening/listeners';
import { adoptPlan, adoptPullRequest, closePullRequest, DISABLED_BY_DEFAULT, pullRequestJobName } from './jobs.decider';
import { pipeline } from './pipeline.decider';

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
  async adopt(pipelineId: number, { plan, commit, source }: Compiled, isHead: boolean): Promise<boolean> {
    const { jobs, templates } = await this.get(plan);
    const jobNames = jobs.map(({ name }) => name);
    const disabledByDefault = jobs
      .filter(({ variants }) => String(variants[0].annotations[DISABLED_BY_DEFAULT]) === 'true')
      .map(({ name }) => name);
    const head = isHead ? { sha: commit.sha, plan, source, templates } : undefined;
    const { state } = await this.store.execute(pipeline, pipelineId, (current) =>
      this.counters.supply('job', (nextJobId) =>
        adoptPlan({ pipelineId, jobNames, disabledByDefault, head, nextJobId }, current),
      ),
    );
    if (isHead && state.exists) await this.listeners.follow(pipelineId, await this.get(plan));
    return state.exists;
  }

  /** Gives these jobs of a pull request ids of their own, by their names in the plan; none if the pipeline is gone. */
  async adoptPullRequest(
    pipelineId: number,
    { number, title, username, url }: PullRequestSummary,
    { plan, commit: { sha } }: Pick<Compiled, 'plan' | 'commit'>,
    jobNames: readonly string[],
  ): Promise<Map<string, number>> {
    const command = { pipelineId, pullRequest: { number, title, username, url }, sha, plan, jobNames };
    const { state } = await this.store.execute(pipeline, pipelineId, (current) =>
      this.counters.supply('job', (nextJobId) => adoptPullRequest({ ...command, nextJobId }, current)),
    );
    if (!state.exists) return new Map();
    return new Map(jobNames.map((name) => [name, state.jobIds.get(pullRequestJobName(number, name)) as number]));
  }

  async closePullRequest(pipelineId: number, number: number): Promise<void> {
    await this.store.execute(pipeline, pipelineId, (state) => closePullRequest({ pipelineId, number }, state));
  }

  async graph(pipelineId: number, digest: string | undefined): Promise<WorkflowGraph> {
    if (digest === undefined) return { nodes: [], edges: [] };
    const { graph } = await this.get(digest);
    const jobIds = await this.jobIds(pipelineId);
    return { ...graph, nodes: graph.nodes.map((node) => ({ ...node, id: jobIds.get(node.name) })) };
  }
}
