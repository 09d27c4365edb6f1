import { Controller } from '@nestjs/common';
import {
  directionOf,
  displayName,
  found,
  jobApi as api,
  type JobResource,
  notFound,
  pageOf,
  type PipelineRole,
  type Principal,
} from '@pawl/contracts';
import { Database } from '@pawl/database';
import { EventStore } from '@pawl/event-store';
import { accepted, Handles, type Input } from '@pawl/service-kit';
import { PipelineAccess } from '../access/pipeline-access';
import { plannedNameOf, switchJob } from './jobs.decider';
import { switchFields } from './pipeline-presenter';
import { pipeline } from './pipeline.decider';
import { type JobRow, jobsTable } from './pipelines.view';
import { Plans } from './plans';

const MISSING = 'Job does not exist';
const PR_NUMBERS = { pr: { not: null }, pipeline: null };

@Controller()
export class JobsController {
  constructor(
    private readonly database: Database,
    private readonly store: EventStore,
    private readonly access: PipelineAccess,
    private readonly plans: Plans,
  ) {}

  @Handles(api.ofPipeline)
  async ofPipeline({ caller, params, query }: Input<typeof api.ofPipeline>): Promise<JobResource[]> {
    await this.access.require(caller, params.id, 'read', 'Pipeline does not exist');
    const { archived, jobName, type } = query;
    const where = { pipelineId: params.id, archived, name: jobName, prNumber: type && PR_NUMBERS[type] };
    const rows = await this.database.table(jobsTable).find({ where, orderBy: { id: directionOf(query) } });
    // As in Screwdriver, the pipeline's own jobs come before those of pull requests.
    rows.sort((one, other) => (one.prNumber ?? 0) - (other.prNumber ?? 0));
    const { offset = 0, limit = rows.length } = pageOf(query);
    return Promise.all(rows.slice(offset, offset + limit).map((row) => this.present(row)));
  }

  @Handles(api.get)
  async get({ caller, params }: Input<typeof api.get>): Promise<JobResource> {
    return this.present(await this.require(caller, params.id, 'read'));
  }

  @Handles(api.update)
  async update({ caller, params: { id }, body }: Input<typeof api.update>): Promise<JobResource> {
    const { pipelineId, name: job, disabled } = await this.require(caller, id, 'push');
    const enabled = body.state ? body.state === 'ENABLED' : !disabled;
    const command = { pipelineId, job, enabled, by: displayName(caller), message: body.stateChangeMessage };
    accepted(await this.store.execute(pipeline, pipelineId, (state) => switchJob(command, state)), {
      'job-unknown': () => notFound(MISSING),
    });
    return this.present(await this.require(caller, id, 'read'));
  }

  private async require(caller: Principal, id: number, role: PipelineRole): Promise<JobRow> {
    const job = found(await this.database.table(jobsTable).findOne({ id }), MISSING);
    await this.access.require(caller, job.pipelineId, role, MISSING);
    return job;
  }

  private async present(row: JobRow): Promise<JobResource> {
    const { id, name, pipelineId, archived, sha, pullRequest } = row;
    const plannedName = plannedNameOf(name);
    const plan = row.plan === undefined ? undefined : await this.plans.get(row.plan);
    const variants = plan?.jobs.find((job) => job.name === plannedName)?.variants;
    return {
      id,
      name,
      permutations: variants ?? [],
      templateId: variants?.[0].templateId,
      pipelineId,
      state: row.disabled ? 'DISABLED' : 'ENABLED',
      ...switchFields(row.switched),
      archived,
      sha,
      ...(pullRequest && {
        prParentJobId: (await this.plans.jobIds(pipelineId)).get(plannedName),
        title: pullRequest.title,
        username: pullRequest.username,
        url: pullRequest.url,
      }),
    };
  }
}
