import { Injectable } from '@nestjs/common';
import { type PullRequest, type RunResource, type WorkflowGraph } from '@pawl/contracts';
import { Documents, EventStore } from '@pawl/event-store';
import { flagOf, proposalOf, runGroup } from '@pawl/workflow-engine';
import { ShownMeta } from '../builds/shown-meta';
import { pullRequestJobName } from '../pipelines/jobs.decider';
import { Plans } from '../pipelines/plans';
import type { RunRow } from './runs.view';

const person = (name: string): { name: string; username: string } => ({ name, username: name });

function describePullRequest({ url, title, sourceBranch, fromFork, ref }: PullRequest): RunResource['pr'] {
  return { url, title, prBranchName: sourceBranch, prSource: fromFork ? 'fork' : 'branch', ref };
}

@Injectable()
export class RunPresenter {
  constructor(
    private readonly store: EventStore,
    private readonly meta: ShownMeta,
    private readonly plans: Plans,
    private readonly documents: Documents,
  ) {}

  async one(run: RunRow): Promise<RunResource> {
    return (await this.many([run]))[0] as RunResource;
  }

  async many(runs: RunRow[]): Promise<RunResource[]> {
    const metas = await this.meta.ofRuns(runs.map(({ id }) => id));
    return Promise.all(runs.map((run, index) => this.present(run, metas[index] ?? { meta: {} })));
  }

  /** As in Screwdriver, the graph of a pull request has ids only if it is chained. */
  private async graphOf({ pipelineId, plan, prNumber }: RunRow): Promise<WorkflowGraph> {
    if (plan === undefined || prNumber === undefined) return this.plans.graph(pipelineId, plan);
    const { graph, annotations } = await this.plans.get(plan);
    if (!flagOf({ annotations }, 'chainPR')) return graph;
    const jobIds = await this.plans.jobIds(pipelineId);
    return {
      ...graph,
      nodes: graph.nodes.map((node) => ({ ...node, id: jobIds.get(pullRequestJobName(prNumber, node.name)) })),
    };
  }

  private async isApproved({ id, groupId }: RunRow): Promise<boolean | undefined> {
    return (await this.store.load(runGroup, groupId)).state.runs.get(id)?.approved;
  }

  private async present(run: RunRow, { meta, items }: Pick<RunResource, 'meta' | 'items'>): Promise<RunResource> {
    const { id, pipelineId, request, commit, createTime, status, statusMessage } = run;
    return {
      id,
      groupEventId: run.groupId,
      parentEventId: request.parentRunId,
      pipelineId,
      type: run.prNumber === undefined ? 'pipeline' : 'pr',
      startFrom: request.startFrom,
      causeMessage: request.causeMessage,
      creator: {
        ...person(request.creator),
        ...(run.actor.startsWith('pipeline:') && { name: 'Pipeline Access Token' }),
      },
      createTime,
      baseBranch: request.repository.branch,
      sha: commit?.sha,
      commit: commit && { message: commit.message, author: person(commit.author.name) },
      workflowGraph: await this.graphOf(run),
      meta,
      items,
      pr: request.pullRequest ? describePullRequest(request.pullRequest) : {},
      prNum: run.prNumber?.toString(),
      needsApproval: (proposalOf(request)?.fromFork && !(await this.isApproved(run))) || undefined,
      status,
      statusMessage,
      diagnostics:
        run.diagnostics === undefined ? undefined : await this.documents.get(run.diagnostics, 'config-parser'),
    };
  }
}
