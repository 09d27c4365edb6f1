import { Controller } from '@nestjs/common';
import { badRequest, configParserCalls, pipelineApi as api, type RunRequested } from '@pawl/contracts';
import { Database } from '@pawl/database';
import { EventStore } from '@pawl/event-store';
import { Handles, type Input, Peers } from '@pawl/service-kit';
import { jobsInReach, proposalOf } from '@pawl/workflow-engine';
import { PipelineAccess } from '../access/pipeline-access';
import { runsTable } from '../runs/runs.view';
import { pipeline } from './pipeline.decider';
import { Plans } from './plans';

@Controller()
export class PullRequestsController {
  constructor(
    private readonly database: Database,
    private readonly store: EventStore,
    private readonly peers: Peers,
    private readonly access: PipelineAccess,
    private readonly plans: Plans,
  ) {}

  // Git cannot tell an open pull request from a closed one, so this finds none that has never had a run.
  @Handles(api.syncPullRequests)
  async sync({ caller, params: { id } }: Input<typeof api.syncPullRequests>): Promise<void> {
    await this.access.require(caller, id, 'push');
    const problems: string[] = [];
    for (const prNumber of (await this.store.load(pipeline, id)).state.pullRequests.keys()) {
      const run = await this.database.table(runsTable).findOne({ pipelineId: id, prNumber }, { id: 'desc' });
      const problem = run && (await this.refresh(run.request));
      if (problem) problems.push(`Pull request ${prNumber}: ${problem}`);
    }
    if (problems.length > 0) throw badRequest(problems.join('\n'));
  }

  /** Gives the reason if the pull request's head has no plan. */
  private async refresh(request: RunRequested): Promise<string | undefined> {
    const proposal = proposalOf(request);
    if (!proposal) return undefined;
    const head = await this.peers.call(configParserCalls.compileLatest, request);
    if ('reason' in head) return head.reason;
    const jobs = jobsInReach(await this.plans.get(head.plan), request);
    await this.plans.adoptPullRequest(request.pipelineId, { ...proposal, username: proposal.author }, head, jobs);
    return undefined;
  }
}
