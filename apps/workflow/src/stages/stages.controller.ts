import { Controller } from '@nestjs/common';
import {
  type BuildStatus,
  directionOf,
  found,
  pageOf,
  type Principal,
  stageApi as api,
  type StageBuildResource,
  type StageResource,
} from '@pawl/contracts';
import { Database, type Where } from '@pawl/database';
import { Handles, type Input } from '@pawl/service-kit';
import { setupOf, teardownOf } from '@pawl/workflow-engine';
import { PipelineAccess } from '../access/pipeline-access';
import { BuildLookup } from '../builds/build-lookup';
import { type BuildRow, buildsTable } from '../builds/builds.view';
import { type JobRow, jobsTable } from '../pipelines/pipelines.view';
import { Plans } from '../pipelines/plans';
import { RunLookup } from '../runs/run-lookup';
import { runsTable } from '../runs/runs.view';

const MISSING = 'Stage does not exist';
const SETUP = /^(PR-\d+:)?stage@([^:]+):setup$/;

/** A stage is its setup job, and a stage's build its setup's. */
@Controller()
export class StagesController {
  constructor(
    private readonly database: Database,
    private readonly access: PipelineAccess,
    private readonly plans: Plans,
    private readonly runs: RunLookup,
    private readonly builds: BuildLookup,
  ) {}

  @Handles(api.ofPipeline)
  async ofPipeline({ caller, params, query }: Input<typeof api.ofPipeline>): Promise<StageResource[]> {
    await this.access.require(caller, params.id, 'read');
    const where: Where<JobRow> = {
      pipelineId: params.id,
      archived: false,
      name: { contains: ':setup' },
      prNumber: query.type === 'pr' ? { not: null } : null,
    };
    const setups = await this.database
      .table(jobsTable)
      .find({ where, orderBy: { [query.sortBy]: directionOf(query) } });
    const stages = await Promise.all(setups.filter(({ name }) => SETUP.test(name)).map((setup) => this.present(setup)));
    const { offset = 0, limit = Infinity } = pageOf(query);
    return stages.filter(({ name }) => name === (query.name ?? name)).slice(offset, offset + limit);
  }

  @Handles(api.get)
  async get({ caller, params }: Input<typeof api.get>): Promise<StageResource> {
    return this.present(await this.requireSetup(caller, params.id));
  }

  @Handles(api.builds)
  async buildsOfStage({ caller, params, query }: Input<typeof api.builds>): Promise<StageBuildResource[]> {
    const where = { jobId: (await this.requireSetup(caller, params.id)).id, runId: query.eventId, variant: 0 };
    const page = { where, orderBy: { id: directionOf(query) }, ...pageOf(query) };
    return this.presentBuilds(await this.database.table(buildsTable).find(page));
  }

  @Handles(api.buildsOfRun)
  async buildsOfRun({ caller, params }: Input<typeof api.buildsOfRun>): Promise<StageBuildResource[]> {
    const where = { runId: (await this.runs.require(caller, params.id, 'read')).id, variant: 0 };
    const rows = await this.database.table(buildsTable).find({ where, orderBy: { id: 'desc' } });
    return this.presentBuilds(rows.filter(({ job }) => SETUP.test(job)));
  }

  private async requireSetup(caller: Principal, id: number): Promise<JobRow> {
    const job = await this.database.table(jobsTable).findOne({ id });
    const setup = found(job && SETUP.test(job.name) ? job : undefined, MISSING);
    await this.access.require(caller, setup.pipelineId, 'read', MISSING);
    return setup;
  }

  private async present({ id, pipelineId, name: setup, archived, plan }: JobRow): Promise<StageResource> {
    const [, prefix = '', name = ''] = SETUP.exec(setup) ?? [];
    const stage = plan === undefined ? undefined : (await this.plans.get(plan)).stages?.[name];
    const jobIds = await this.plans.jobIds(pipelineId);
    return {
      id,
      pipelineId,
      name: prefix + name,
      description: stage?.description,
      setup: id,
      teardown: jobIds.get(prefix + teardownOf(name)),
      jobIds: stage?.jobs.flatMap((job) => jobIds.get(prefix + job) ?? []) ?? [],
      archived,
    };
  }

  private async presentBuilds(setups: BuildRow[]): Promise<StageBuildResource[]> {
    const resources: StageBuildResource[] = [];
    for (const { row, run } of await this.builds.complete(setups)) {
      const name = SETUP.exec(row.job)?.[2] ?? '';
      const jobs = [setupOf(name), ...((await this.plans.get(run.plan)).stages?.[name]?.jobs ?? []), teardownOf(name)];
      const members = await this.database.table(buildsTable).find({ where: { runId: run.id, job: { in: jobs } } });
      const { status } = (await this.database.table(runsTable).findOne({ id: run.id })) ?? {};
      const runIsOver = status !== 'CREATED' && status !== 'IN_PROGRESS';
      resources.push({ id: row.id, stageId: row.jobId, eventId: run.id, status: statusOf(name, members, runIsOver) });
    }
    return resources;
  }
}

function statusOf(stage: string, builds: BuildRow[], runIsOver: boolean): BuildStatus {
  const ended = builds.filter(({ endTime }) => endTime);
  const spoiled = ended.find(({ status }) => status !== 'SUCCESS');
  if (spoiled) return spoiled.status;
  if (runIsOver || ended.some(({ job }) => job === teardownOf(stage))) return 'SUCCESS';
  return ended.length > 0 || builds.some(({ startTime }) => startTime) ? 'RUNNING' : 'CREATED';
}
