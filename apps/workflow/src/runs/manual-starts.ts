import { Injectable } from '@nestjs/common';
import { badRequest, displayName, notFound, type Principal, type PullRequest, runApi } from '@pawl/contracts';
import { Database } from '@pawl/database';
import { Counters, Signals } from '@pawl/event-store';
import { Deadlines, type Input } from '@pawl/service-kit';
import { isTeardown, requestRun } from '@pawl/workflow-engine';
import { PipelineAccess } from '../access/pipeline-access';
import { BuildLookup } from '../builds/build-lookup';
import { plannedNameOf } from '../pipelines/jobs.decider';
import { groupChannel } from './channels';
import { RunGroups } from './run-groups';
import { RunLookup } from './run-lookup';
import { RunPlanner } from './run-planner';
import { RunRequests } from './run-requests';
import { type FixedRun, type RunRow, runsTable } from './runs.view';

const PLANNING_WAIT_MS = 10_000;

type Start = Input<typeof runApi.start>;
type Body = Start['body'];

/** The runs that people and tokens start and restart. */
@Injectable()
export class ManualStarts {
  constructor(
    private readonly database: Database,
    private readonly counters: Counters,
    private readonly signals: Signals,
    private readonly deadlines: Deadlines,
    private readonly access: PipelineAccess,
    private readonly builds: BuildLookup,
    private readonly runs: RunLookup,
    private readonly requests: RunRequests,
    private readonly planner: RunPlanner,
    private readonly groups: RunGroups,
  ) {}

  /** Screwdriver answers with the commit and the graph. If planning takes long, the run goes on without the caller. */
  async start({ caller, body, reply }: Pick<Start, 'caller' | 'body' | 'reply'>): Promise<RunRow> {
    const { runId, groupId } = await this.request(caller, body);
    const planned = await this.signals.waitFor(groupChannel(groupId), this.deadlines.for(reply, PLANNING_WAIT_MS), () =>
      this.database
        .table(runsTable)
        .findOne({ id: runId, $or: [{ plan: { not: null } }, { status: { not: 'CREATED' } }] }),
    );
    if (planned?.status === 'SKIPPED') throw notFound('No jobs to start.');
    return planned ?? this.runs.get(runId);
  }

  private async request(caller: Principal, body: Body): Promise<{ runId: number; groupId: number }> {
    const build = body.buildId === undefined ? undefined : await this.builds.require(caller, body.buildId, 'push');
    const parentId = body.parentEventId ?? body.groupEventId;
    const parent =
      build?.run ?? (parentId === undefined ? undefined : await this.runs.require(caller, parentId, 'push'));
    const pipelineId = parent?.pipelineId ?? body.pipelineId;
    const startFrom = build?.row.job ?? body.startFrom;
    if (startFrom === undefined) throw badRequest('Missing "startFrom" field');
    if (pipelineId === undefined) throw badRequest('Missing "pipelineId" field');
    if (pipelineId !== (body.pipelineId ?? pipelineId))
      throw badRequest(`"pipelineId" is not that of event ${parent?.id}, which is ${pipelineId}`);

    if (parent && !body.startAction?.startsWith('START_'))
      return this.restart(caller, parent, plannedNameOf(startFrom), body);
    const sha = body.sha ?? (body.startAction === 'START_FROM_EVENT' ? parent?.sha : undefined);
    const runId = await this.startAnew(caller, pipelineId, startFrom, { prNum: parent?.prNumber, ...body, sha });
    return { runId, groupId: runId };
  }

  private async startAnew(caller: Principal, pipelineId: number, startFrom: string, body: Body): Promise<number> {
    const prNumber = body.prNum ?? (Number(/^PR-(\d{1,15}):/.exec(startFrom)?.[1]) || undefined);
    if (prNumber === undefined && /^~pr(:|$)/.test(startFrom))
      throw badRequest('Trigger "~pr" must be accompanied by a PR number');
    if (isTeardown(plannedNameOf(startFrom))) throw badRequest('Event cannot be started from a stage teardown');
    if (body.recordedPlan) throw badRequest('"recordedPlan" is for a restart: give "buildId" or "parentEventId" too');

    const { repository } = await this.access.require(caller, pipelineId, 'push');
    const branch = body.baseBranch ?? repository.branch;
    const { runId } = await this.requests.request({
      ...causeOf(caller, body),
      pipelineId,
      origin: 'manual',
      startFrom: plannedNameOf(startFrom),
      branch,
      sha: body.sha,
      pullRequest: prNumber === undefined ? undefined : await this.pullRequest(pipelineId, prNumber, branch),
      meta: body.meta,
    });
    return runId;
  }

  /** What the host last said of it. If it never has, whoever names the pull request vouches for it. */
  private async pullRequest(pipelineId: number, number: number, baseBranch: string): Promise<PullRequest> {
    const last = await this.database.table(runsTable).findOne({ pipelineId, prNumber: number }, { id: 'desc' });
    return last?.request.pullRequest ?? { number, baseBranch, fromFork: false };
  }

  private async restart(
    caller: Principal,
    parent: FixedRun,
    startFrom: string,
    body: Body,
  ): Promise<{ runId: number; groupId: number }> {
    const { id, groupId, pipelineId, plan, commit, changedFiles, sha } = parent;
    if (groupId !== (body.groupEventId ?? groupId))
      throw badRequest(`"groupEventId" is not that of event ${id}, which is ${groupId}`);
    if (sha !== (body.sha ?? sha)) throw badRequest(`"sha" is not that of event ${id}; a restart keeps its commit`);
    const recorded = body.recordedPlan && plan !== undefined && commit ? { plan, commit, changedFiles } : undefined;
    if (body.recordedPlan && !recorded) throw badRequest(`"recordedPlan": event ${id} has no plan`);

    const { repository, before, tag, pullRequest, subscribed, hostEvent, cnb } = parent.request;
    const events = startFrom === parent.request.startFrom ? cnb?.events : undefined;
    return this.database.transaction(async () => {
      await this.requests.requireActive(pipelineId);
      const runId = await this.counters.next('run');
      const request = {
        ...{ runId, groupId, pipelineId, repository, sha, before, tag, pullRequest, subscribed, hostEvent, startFrom },
        ...causeOf(caller, body),
        ...(await this.requests.storeMeta(body.meta)),
        cnb: cnb && { ...cnb, events },
        origin: 'restart' as const,
        parentRunId: id,
        reusesPlan: recorded && (true as const),
      };
      await this.groups.execute(groupId, (group) => requestRun(request, group));
      if (recorded) await this.planner.plan({ type: 'RunRequested', ...request }, recorded);
      return { runId, groupId };
    });
  }
}

function causeOf(caller: Principal, body: Body): { creator: string; causeMessage: string; forced?: string } {
  const creator = displayName(caller);
  const forced = body.force === undefined ? undefined : `${body.force} (${creator})`;
  return { creator, causeMessage: body.causeMessage ?? `Started by ${creator}`, forced };
}
