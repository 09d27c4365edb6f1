import { Controller } from '@nestjs/common';
import { type Principal, type UsingPipeline, workflowCalls } from '@pawl/contracts';
import { Database } from '@pawl/database';
import { Answers } from '@pawl/service-kit';
import { PipelineAccess } from '../access/pipeline-access';
import { runsTable } from '../runs/runs.view';
import { PipelinePresenter } from './pipeline-presenter';
import { pipelinesTable } from './pipelines.view';

@Controller()
export class PipelineSummariesController {
  constructor(
    private readonly database: Database,
    private readonly access: PipelineAccess,
    private readonly presenter: PipelinePresenter,
  ) {}

  @Answers(workflowCalls.readablePipelines)
  async readable({ caller, pipelineIds }: { caller: Principal; pipelineIds: number[] }): Promise<UsingPipeline[]> {
    const where = { id: { in: [...(await this.access.rolesIn(caller, pipelineIds)).keys()] } };
    const rows = await this.database.table(pipelinesTable).find({ where, orderBy: { id: 'asc' } });
    // Nothing here comes from the plans, so they need not be loaded.
    const pipelines = await this.presenter.many(
      caller,
      rows.map(({ plan, ...row }) => row),
    );
    const summaries = [];
    for (const { id, name, scmRepo, admins } of pipelines) {
      const last = await this.database.table(runsTable).findOne({ pipelineId: id }, { id: 'desc' });
      summaries.push({ id, name, scmRepo, admins, lastRun: last?.createTime });
    }
    return summaries;
  }
}
