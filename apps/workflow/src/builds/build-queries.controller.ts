import { Controller } from '@nestjs/common';
import {
  buildApi as api,
  type BuildDescription,
  type BuildResource,
  type BuildStatus,
  directionOf,
  found,
  type Meta,
  metadataCalls,
  pageOf,
  type Principal,
  type ResponseOf,
  workflowCalls,
} from '@pawl/contracts';
import { Database, type Where } from '@pawl/database';
import { repositoryName } from '@pawl/scm';
import { Answers, Handles, type Input, Peers } from '@pawl/service-kit';
import { PipelineAccess } from '../access/pipeline-access';
import { type JobRow, jobsTable } from '../pipelines/pipelines.view';
import { RunLookup } from '../runs/run-lookup';
import { BuildLookup, identityOf } from './build-lookup';
import { BuildPresenter } from './build-presenter';
import { type BuildRow, buildsTable } from './builds.view';
import { ShownMeta } from './shown-meta';

type ListQuery = Input<typeof api.ofRun>['query'];

const JOB_MISSING = 'Job does not exist';

@Controller()
export class BuildQueriesController {
  constructor(
    private readonly database: Database,
    private readonly peers: Peers,
    private readonly access: PipelineAccess,
    private readonly runs: RunLookup,
    private readonly builds: BuildLookup,
    private readonly meta: ShownMeta,
    private readonly presenter: BuildPresenter,
  ) {}

  @Handles(api.get)
  async get({ caller, params }: Input<typeof api.get>): Promise<BuildResource> {
    return this.presenter.one(await this.builds.require(caller, params.id, 'read'));
  }

  @Handles(api.ofRun)
  async ofRun({ caller, params, query }: Input<typeof api.ofRun>): Promise<BuildResource[]> {
    return this.list({ runId: (await this.runs.require(caller, params.id, 'read')).id }, query);
  }

  @Handles(api.ofJob)
  async ofJob({ caller, params, query }: Input<typeof api.ofJob>): Promise<BuildResource[]> {
    return this.list({ jobId: await this.jobId(caller, params) }, query);
  }

  @Handles(api.ofPipeline)
  async ofPipeline({ caller, params, query }: Input<typeof api.ofPipeline>): Promise<BuildResource[]> {
    await this.access.require(caller, params.id, 'read', 'Pipeline does not exist');
    const where = { pipelineId: params.id, groupId: query.groupEventId };
    if (!query.latest || query.groupEventId === undefined) return this.list(where, query);

    const all = await this.database.table(buildsTable).find({ where, orderBy: { jobId: 'asc', id: 'asc' } });
    const newest = [...new Map(all.map((row) => [`${row.jobId}/${row.variant}`, row])).values()];
    const rows = newest.filter(({ status }) => status === (query.status ?? status));
    return this.presenter.many(await this.builds.complete(rows), query.fetchSteps);
  }

  @Handles(api.latestOfJob)
  async latestOfJob({ caller, params, query }: Input<typeof api.latestOfJob>): Promise<BuildResource> {
    return this.latest(await this.jobId(caller, params), query.status);
  }

  @Handles(api.latestOfNamedJob)
  async latestOfNamedJob({ caller, params, query }: Input<typeof api.latestOfNamedJob>): Promise<BuildResource> {
    await this.access.require(caller, params.id, 'read');
    return this.latest(await this.jobId(caller, { pipelineId: params.id, name: params.jobName }), query.status);
  }

  @Handles(api.lastSuccessfulMeta)
  async lastSuccessfulMeta({ caller, params }: Input<typeof api.lastSuccessfulMeta>): Promise<Meta> {
    const where = { jobId: await this.jobId(caller, params), status: 'SUCCESS' } as const;
    const row = await this.database.table(buildsTable).findOne(where, { id: 'desc' });
    const [meta = {}] = row ? await this.peers.call(metadataCalls.read, [{ runId: row.runId, buildId: row.id }]) : [];
    return meta;
  }

  @Handles(api.statuses)
  async statuses({ caller, query }: Input<typeof api.statuses>): Promise<ResponseOf<typeof api.statuses>> {
    const { jobIds, numBuilds: limit, offset } = query;
    const answer: ResponseOf<typeof api.statuses> = [];
    for (const id of new Set(jobIds)) {
      const where = { jobId: await this.jobId(caller, { id }) };
      const rows = await this.database.table(buildsTable).find({ where, orderBy: { id: 'desc' }, limit, offset });
      const metas = await this.meta.ofBuilds(rows);
      const builds = rows.map(({ id: buildId, jobId, status, startTime, endTime }) => ({
        ...{ id: buildId, jobId, status, startTime, endTime },
        meta: metas.get(buildId) ?? {},
      }));
      answer.push({ jobId: id, builds: builds.reverse() });
    }
    return answer;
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

  private async jobId(caller: Principal, where: Where<JobRow>): Promise<number> {
    const job = found(await this.database.table(jobsTable).findOne(where), JOB_MISSING);
    await this.access.require(caller, job.pipelineId, 'read', JOB_MISSING);
    return job.id;
  }

  private async latest(jobId: number, status: BuildStatus | undefined): Promise<BuildResource> {
    const [latest] = await this.list(
      { jobId },
      { status, count: 1, sort: 'descending', sortBy: 'id', fetchSteps: true },
    );
    return found(latest, 'There is no such latest build');
  }

  private async list(where: Where<BuildRow>, query: ListQuery): Promise<BuildResource[]> {
    const orderBy = { [query.sortBy]: directionOf(query), id: directionOf(query) };
    const rows = await this.database
      .table(buildsTable)
      .find({ where: { ...where, status: query.status }, orderBy, ...pageOf(query) });
    return this.presenter.many(await this.builds.complete(rows), query.fetchSteps);
  }
}
