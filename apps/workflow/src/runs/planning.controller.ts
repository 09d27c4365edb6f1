import { Controller } from '@nestjs/common';
import type { PlanCompiled, PlanRejected, SealedEvent } from '@pawl/contracts';
import { Database } from '@pawl/database';
import { OnEvent } from '@pawl/service-kit';
import { planRun, rejectRun, stopRun } from '@pawl/workflow-engine';
import { pipelinesTable } from '../pipelines/pipelines.view';
import { Plans } from '../pipelines/plans';
import { RunGroups } from './run-groups';

@Controller()
export class PlanningController {
  constructor(
    private readonly database: Database,
    private readonly groups: RunGroups,
    private readonly plans: Plans,
  ) {}

  @OnEvent('config-parser', 'PlanCompiled')
  async onPlanCompiled({ data }: SealedEvent<PlanCompiled>): Promise<void> {
    const { runId, groupId, pipelineId, plan, commit } = data;
    const pipeline = await this.database.table(pipelinesTable).findOne({ id: pipelineId });
    if (await this.plans.adopt(pipelineId, data, data.headOf === pipeline?.repository.branch)) {
      await this.groups.executePlanned(data, (context, group) =>
        planRun({ runId, pipelineId, plan, commit, context }, group),
      );
    } else {
      await this.groups.execute(groupId, (group) => stopRun({ runId, by: 'the deletion of its pipeline' }, group));
    }
  }

  @OnEvent('config-parser', 'PlanRejected')
  async onPlanRejected({ data }: SealedEvent<PlanRejected>): Promise<void> {
    const { runId, groupId, pipelineId, commit, reason, diagnostics } = data;
    await this.groups.execute(groupId, (group) => rejectRun({ runId, pipelineId, commit, reason, diagnostics }, group));
  }
}
