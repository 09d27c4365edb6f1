import { Controller } from '@nestjs/common';
import {
  buildApi as api,
  type BuildDescription,
  type BuildResource,
  directionOf,
  found,
  pageOf,
  type Principal,
  workflowCalls,
} from '@pawl/contracts';
import { Database, type Where } from '@pawl/database';
import { repositoryName } from '@pawl/scm';
import { Answers, Handles, type Input } from '@pawl/service-kit';
import { PipelineAccess } from '../access/pipeline-access';
import { jobsTable } from '../pipelines/pipelines.view';
import { runsTable } from '../runs/runs.view';
import { BuildLookup, identityOf } from './build-lookup';
import { BuildPresenter } from './build-presenter';
import { type BuildRow, buildsTable } from './builds.view';

type ListQuery = Input<typeof api.ofRun>['query'];

@Controller()
export class BuildQueriesController {
  constructor(
    private readonly database: Database,
    private readonly access: PipelineAccess,
    private readonly builds: BuildLookup,
    private readonly presenter: BuildPresenter,
  ) {}

  @Handles(api.get)
  async get({ caller, params }: Input<typeof api.get>): Promise<BuildResource> {
    return this.presenter.one(await this.builds.require(caller, params.id, 'read'));
  }

  @Handles(api.ofRun)
  async ofRun({ caller, params, query }: Input<typeof api.ofRun>): Promise<BuildResource[]> {
    const run = found(await this.database.table(runsTable).findOne(params), 'Event does not exist');
    return this.list(caller, run.pipelineId, { runId: run.id }, query);
  }

  @Handles(api.ofJob)
  async ofJob({
    caller,
    params,
    query,
  }: Pick<Input<typeof api.ofJob>, 'caller' | 'params' | 'query'>): Promise<BuildResource[]> {
    const job = found(await this.database.table(jobsTable).findOne(params), 'Job does not exist');
    return this.list(caller, job.pipelineId, { jobId: job.id }, query);
  }

  @Handles(api.ofPipeline)
  ofPipeline({ caller, params, query }: Input<typeof api.ofPipeline>): Promise<BuildResource[]> {
    return this.list(caller, params.id, { pipelineId: params.id }, query);
  }

  @Handles(api.latestOfJob)
  async latestOfJob({ caller, params, query }: Input<typeof api.latestOfJob>): Promise<BuildResource> {
    const job = found(await this.database.table(jobsTable).findOne(params), 'Job does not exist');
    const [latest] = await this.list(
      caller,
      job.pipelineId,
      { jobId: job.id },
      { ...query, count: 1, sort: 'descending', fetchSteps: true },
    );
    return found(latest, 'There is no such latest build');
  }

  @Answers(workflowCalls.describeBuild)
  async describe({ buildId, caller }: { buildId: number; caller?: Principal }): Promise<BuildDescription> {
    const build = await (caller ? this.builds.require(caller, buildId, 'read') : this.builds.get(buildId));
    const { row, run, variant } = build;
    const pipelineName = repositoryName(run.request.repository.url).name;
    return {
      ...identityOf(row),
      pipelineName,
      sha: run.commit.sha,
      ended: row.endTime !== undefined,
      variant,
      steps: await this.presenter.steps(build),
    };
  }

  private async list(
    caller: Principal,
    pipelineId: number,
    where: Where<BuildRow>,
    query: ListQuery,
  ): Promise<BuildResource[]> {
    await this.access.require(caller, pipelineId, 'read');
    const rows = await this.database
      .table(buildsTable)
      .find({ where: { ...where, status: query.status }, orderBy: { id: directionOf(query) }, ...pageOf(query) });
    return this.presenter.many(await this.builds.complete(rows), query.fetchSteps);
  }
}
