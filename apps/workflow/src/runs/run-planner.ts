import { Injectable } from '@nestjs/common';
import type { Compiled, RunRequested } from '@pawl/contracts';
import { Documents, EventTooLargeError } from '@pawl/event-store';
import { jobsInReach, planRun, proposalOf, rejectRun } from '@pawl/workflow-engine';
import { Plans } from '../pipelines/plans';
import { RunGroups } from './run-groups';

/** Gives a requested run its plan, and so starts its first jobs. */
@Injectable()
export class RunPlanner {
  constructor(
    private readonly documents: Documents,
    private readonly groups: RunGroups,
    private readonly plans: Plans,
  ) {}

  /** Unless the run is a pull request's, the pipeline has adopted the plan. */
  async plan(request: RunRequested, compiled: Pick<Compiled, 'plan' | 'commit' | 'changedFiles'>): Promise<void> {
    const { runId, groupId, pipelineId } = request;
    const { plan, commit, changedFiles } = compiled;
    const proposal = proposalOf(request);
    if (proposal) {
      const jobs = jobsInReach(await this.plans.get(plan), request);
      await this.plans.adoptPullRequest(pipelineId, { ...proposal, username: proposal.author }, compiled, jobs);
    }
    const files =
      changedFiles === undefined ? undefined : await this.documents.get<string[]>(changedFiles, 'config-parser');
    const planned = { runId, pipelineId, plan, commit, changedFiles, files };
    try {
      await this.groups.execute(groupId, (group, context) => planRun({ ...planned, context }, group), plan);
    } catch (error) {
      // Trying again would not help, and the run would never end.
      if (!(error instanceof EventTooLargeError)) throw error;
      const reason = `The parameters or the first jobs of the run are too large: ${error.message}.`;
      await this.groups.execute(groupId, (group, context) =>
        rejectRun({ runId, pipelineId, commit, reason, context }, group),
      );
    }
  }
}
