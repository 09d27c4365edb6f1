import { Controller } from '@nestjs/common';
import { directionOf, found, jobApi as api, type JobResource, pageOf } from '@pawl/contracts';
import { Database } from '@pawl/database';
import { Handles, type Input } from '@pawl/service-kit';
import { PipelineAccess } from '../access/pipeline-access';
import { type JobRow, jobsTable } from './pipelines.view';
import { Plans } from './plans';

@Controller()
export class JobsController {
  constructor(
    private readonly database: Database,
    private readonly access: PipelineAccess,
    private readonly plans: Plans,
  ) {}

  @Handles(api.ofPipeline)
  async ofPipeline({ caller, params, query }: Input<typeof api.ofPipeline>): Promise<JobResource[]> {
    await this.access.require(caller, params.id, 'read');
    const where = { pipelineId: params.id, archived: query.archived, name: query.jobName };
    const rows = await this.database
      .table(jobsTable)
      .find({ where, orderBy: { id: directionOf(query) }, ...pageOf(query) });
    return Promise.all(rows.map((row) => this.present(row)));
  }

  @Handles(api.get)
  async get({ caller, params }: Input<typeof api.get>): Promise<JobResource> {
    const job = found(await this.database.table(jobsTable).findOne(params), 'Job does not exist');
    await this.access.require(caller, job.pipelineId, 'read');
    return this.present(job);
  }

  private async present({ plan, ...job }: JobRow): Promise<JobResource> {
    const planned =
      plan === undefined ? undefined : (await this.plans.get(plan)).jobs.find(({ name }) => name === job.name);
    return { ...job, permutations: planned?.variants ?? [], state: 'ENABLED' };
  }
}
