import { Controller } from '@nestjs/common';
import type { PlanCompiled, PlanRejected, SealedEvent } from '@pawl/contracts';
import { Database } from '@pawl/database';
import { OnEvent } from '@pawl/service-kit';
import { proposalOf, rejectRun, stopRun } from '@pawl/workflow-engine';
import { pipelinesTable } from '../pipelines/pipelines.view';
import { Plans } from '../pipelines/plans';
import { RunGroups } from './run-groups';
import { RunPlanner } from './run-planner';
import { runsTable } from './runs.view';

@Controller()
export class PlanningController {
  constructor(
    private readonly database: Database,
    private readonly groups: RunGroups,
    private readonly planner: RunPlanner,
    private readonly plans: Plans,
  ) {}

  @OnEvent('config-parser', 'PlanCompiled')
  async onPlanCompiled({ data }: SealedEvent<PlanCompiled>): Promise<void> {
    const { runId, groupId, pipelineId } = data;
    const run = await this.database.table(runsTable).findOne({ id: runId });
    const pipeline = await this.database.table(pipelinesTable).findOne({ id: pipelineId });
    if (!run || !pipeline) {
      const by = 'the deletion of its pipeline';
      await this.groups.execute(groupId, (group, context) => stopRun({ runId, by, context }, group));
      return;
    }
    if (!proposalOf(run.request)) await this.plans.adopt(pipelineId, data, data.headOf === pipeline.repository.branch);
    // A pull request that was closed meanwhile must not get its jobs back.
    if (run.status === 'CREATED') await this.planner.plan(run.request, data);
  }

  @OnEvent('config-parser', 'PlanRejected')
  async onPlanRejected({ data }: SealedEvent<PlanRejected>): Promise<void> {
    const { runId, groupId, pipelineId, commit, reason, diagnostics } = data;
    await this.groups.execute(groupId, (group, context) =>
      rejectRun({ runId, pipelineId, commit, reason, diagnostics, context }, group),
    );
  }
}
