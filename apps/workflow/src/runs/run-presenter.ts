import { Injectable } from '@nestjs/common';
import { type Meta, metadataCalls, type RunResource } from '@pawl/contracts';
import { Documents } from '@pawl/event-store';
import { Peers } from '@pawl/service-kit';
import { Plans } from '../pipelines/plans';
import type { RunRow } from './runs.view';

const person = (name: string): { name: string; username: string } => ({ name, username: name });

@Injectable()
export class RunPresenter {
  constructor(
    private readonly peers: Peers,
    private readonly plans: Plans,
    private readonly documents: Documents,
  ) {}

  async one(run: RunRow): Promise<RunResource> {
    return (await this.many([run]))[0] as RunResource;
  }

  async many(runs: RunRow[]): Promise<RunResource[]> {
    const metas = await this.peers.call(
      metadataCalls.read,
      runs.map(({ id }) => ({ runId: id })),
    );
    return Promise.all(runs.map((run, index) => this.present(run, metas[index] ?? {})));
  }

  private async present(run: RunRow, meta: Meta): Promise<RunResource> {
    const { id, pipelineId, request, commit, createTime, status, statusMessage } = run;
    return {
      id,
      groupEventId: run.groupId,
      parentEventId: request.parentRunId,
      pipelineId,
      type: request.pullRequest ? 'pr' : 'pipeline',
      startFrom: request.startFrom,
      causeMessage: request.causeMessage,
      creator: person(request.creator),
      createTime,
      baseBranch: request.repository.branch,
      sha: commit?.sha,
      commit: commit && { message: commit.message, author: person(commit.author.name) },
      workflowGraph: await this.plans.graph(pipelineId, run.plan),
      meta,
      pr: {},
      status,
      statusMessage,
      diagnostics:
        run.diagnostics === undefined ? undefined : await this.documents.get(run.diagnostics, 'config-parser'),
    };
  }
}
