import { Controller } from '@nestjs/common';
import {
  directionOf,
  found,
  type JobStanding,
  pageOf,
  type Plan,
  type ResponseOf,
  runApi as api,
  type RunResource,
} from '@pawl/contracts';
import { Database, type Where } from '@pawl/database';
import { EventStore } from '@pawl/event-store';
import { Handles, type Input } from '@pawl/service-kit';
import { explainJob, jobKey, runGroup, workflowOf } from '@pawl/workflow-engine';
import { PipelineAccess } from '../access/pipeline-access';
import { remoteListenersTable } from '../listening/listening.view';
import { plannedNameOf } from '../pipelines/jobs.decider';
import { pipeline } from '../pipelines/pipeline.decider';
import { jobsTable, pipelinesTable } from '../pipelines/pipelines.view';
import { Plans } from '../pipelines/plans';
import { RunGroups } from './run-groups';
import { RUN_MISSING, RunLookup } from './run-lookup';
import { RunPresenter } from './run-presenter';
import { type RunRow, runsTable } from './runs.view';

const PIPELINE_MISSING = 'Pipeline does not exist';

@Controller()
export class RunQueriesController {
  constructor(
    private readonly database: Database,
    private readonly store: EventStore,
    private readonly access: PipelineAccess,
    private readonly plans: Plans,
    private readonly runs: RunLookup,
    private readonly groups: RunGroups,
    private readonly presenter: RunPresenter,
  ) {}

  @Handles(api.get)
  async get({ caller, params }: Input<typeof api.get>): Promise<RunResource> {
    return this.presenter.one(await this.runs.require(caller, params.id, 'read'));
  }

  @Handles(api.why)
  async why({ caller, params: { id, job } }: Input<typeof api.why>): Promise<JobStanding> {
    const { groupId } = await this.runs.require(caller, id, 'read');
    const { state } = await this.store.load(runGroup, groupId);
    const plans = await this.groups.plansOf(state);
    const explanation = explainJob(state, { plan: (digest) => plans.get(digest) as Plan }, id, plannedNameOf(job));
    return found(explanation, `Event ${id} has no job ${job}`);
  }

  @Handles(api.ofPipeline)
  async ofPipeline({ caller, params, query }: Input<typeof api.ofPipeline>): Promise<RunResource[]> {
    await this.access.require(caller, params.id, 'read', PIPELINE_MISSING);
    const where = { pipelineId: params.id, ...filterOf(query) };
    const orderBy = { [query.sortBy]: directionOf(query), id: directionOf(query) };
    return this.presenter.many(await this.database.table(runsTable).find({ where, orderBy, ...pageOf(query) }));
  }

  @Handles(api.lastSuccessful)
  async lastSuccessful({ caller, params: { id } }: Input<typeof api.lastSuccessful>): Promise<RunResource> {
    await this.access.require(caller, id, 'read', PIPELINE_MISSING);
    return this.newest({ pipelineId: id, status: 'SUCCESS' }, 'Successful event does not exist');
  }

  @Handles(api.ofLatestCommit)
  async ofLatestCommit({ caller, params: { id } }: Input<typeof api.ofLatestCommit>): Promise<RunResource> {
    await this.access.require(caller, id, 'read', PIPELINE_MISSING);
    const { head } = (await this.store.load(pipeline, id)).state;
    return this.newest({ pipelineId: id, sha: found(head, RUN_MISSING).sha }, RUN_MISSING);
  }

  @Handles(api.triggers)
  async triggers({ caller, params: { id } }: Input<typeof api.triggers>): Promise<ResponseOf<typeof api.triggers>> {
    await this.access.require(caller, id, 'read', PIPELINE_MISSING);
    const listening = await this.database.table(remoteListenersTable).find({ where: { pipelineId: id } });
    const readable = await this.access.rolesIn(caller, [...new Set(listening.map(({ listenerId }) => listenerId))]);
    const listeners = await this.database
      .table(pipelinesTable)
      .find({ where: { id: { in: [...readable.keys()] }, plan: { not: null } }, orderBy: { id: 'asc' } });
    const workflows = await Promise.all(
      listeners.map(async ({ plan }) => workflowOf(await this.plans.get(plan as string))),
    );
    const jobs = await this.database
      .table(jobsTable)
      .find({ where: { pipelineId: id, archived: false, prNumber: null }, orderBy: { id: 'desc' } });
    return jobs.map(({ name }) => {
      const key = jobKey({ pipelineId: id, job: name });
      const triggers = listeners.flatMap((listener, index) =>
        [...(workflows[index]?.children.get(key) ?? [])].map(
          (child) => `${child.anyOf.has(key) ? '~' : ''}${jobKey({ pipelineId: listener.id, job: child.name })}`,
        ),
      );
      return { jobName: name, triggers };
    });
  }

  private async newest(where: Where<RunRow>, missing: string): Promise<RunResource> {
    const run = await this.database.table(runsTable).findOne({ ...where, prNumber: null }, { id: 'desc' });
    return this.presenter.one(found(run, missing));
  }
}

function filterOf(query: Input<typeof api.ofPipeline>['query']): Where<RunRow> {
  const { type, prNum, groupEventId, id, sha, message, author, creator } = query;
  const [, comparison, operand] = /^(?:(gt|lt):)?(\d+)$/.exec(id ?? '') ?? [];
  return {
    id: comparison ? { [comparison]: Number(operand) } : operand === undefined ? undefined : Number(operand),
    prNumber: prNum ?? (type === 'pr' ? { not: null } : null),
    groupId: groupEventId,
    sha: { startsWith: sha?.toLowerCase() },
    message: { startsWith: message },
    author: { startsWith: author },
    creator: creator?.startsWith('ne:') ? { not: creator.slice(3) } : { startsWith: creator },
  };
}
