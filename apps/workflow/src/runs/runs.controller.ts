import { Controller } from '@nestjs/common';
import {
  directionOf,
  displayName,
  found,
  notFound,
  pageOf,
  type PipelineRole,
  type Principal,
  runApi as api,
  type RunResource,
} from '@pawl/contracts';
import { Database } from '@pawl/database';
import { Signals } from '@pawl/event-store';
import { Deadlines, Handles, type Input, setLocation } from '@pawl/service-kit';
import { stopRun } from '@pawl/workflow-engine';
import { PipelineAccess } from '../access/pipeline-access';
import { buildsTable } from '../builds/builds.view';
import { groupChannel } from './channels';
import { RunGroups } from './run-groups';
import { RunPresenter } from './run-presenter';
import { RunRequests } from './run-requests';
import { type RunRow, runsTable } from './runs.view';

const PLANNING_WAIT_MS = 10_000;
const MISSING = 'Event does not exist';

@Controller()
export class RunsController {
  constructor(
    private readonly database: Database,
    private readonly requests: RunRequests,
    private readonly signals: Signals,
    private readonly deadlines: Deadlines,
    private readonly access: PipelineAccess,
    private readonly groups: RunGroups,
    private readonly presenter: RunPresenter,
  ) {}

  @Handles(api.start)
  async start({ caller, body, reply }: Input<typeof api.start>): Promise<RunResource> {
    const { pipelineId, startFrom, sha } = body;
    await this.access.require(caller, pipelineId, 'push');
    const creator = displayName(caller);
    const causeMessage = body.causeMessage ?? `Started by ${creator}`;
    const { runId } = await this.requests.request({
      pipelineId,
      origin: 'manual',
      startFrom,
      sha,
      causeMessage,
      creator,
      meta: body.meta,
    });

    // Screwdriver answers with the commit and the graph. If planning takes long, the run goes on without this caller.
    const planned = await this.signals.waitFor(groupChannel(runId), this.deadlines.for(reply, PLANNING_WAIT_MS), () =>
      this.database
        .table(runsTable)
        .findOne({ id: runId, $or: [{ plan: { not: null } }, { status: { not: 'CREATED' } }] }),
    );
    if (planned?.plan && !(await this.database.table(buildsTable).findOne({ runId })))
      throw notFound('No jobs to start.');
    setLocation(reply, runId);
    return this.presenter.one(planned ?? (await this.require(caller, runId, 'read')));
  }

  @Handles(api.get)
  async get({ caller, params }: Input<typeof api.get>): Promise<RunResource> {
    return this.presenter.one(await this.require(caller, params.id, 'read'));
  }

  @Handles(api.stop)
  async stop({ caller, params: { id } }: Input<typeof api.stop>): Promise<RunResource> {
    const { groupId } = await this.require(caller, id, 'push');
    await this.groups.execute(groupId, (group) => stopRun({ runId: id, by: displayName(caller) }, group));
    return this.presenter.one(await this.require(caller, id, 'read'));
  }

  @Handles(api.ofPipeline)
  async ofPipeline({ caller, params, query }: Input<typeof api.ofPipeline>): Promise<RunResource[]> {
    await this.access.require(caller, params.id, 'read');
    const page = { where: { pipelineId: params.id }, orderBy: { id: directionOf(query) }, ...pageOf(query) };
    return this.presenter.many(await this.database.table(runsTable).find(page));
  }

  private async require(caller: Principal, id: number, role: PipelineRole): Promise<RunRow> {
    const run = found(await this.database.table(runsTable).findOne({ id }), MISSING);
    await this.access.require(caller, run.pipelineId, role, MISSING);
    return run;
  }
}
