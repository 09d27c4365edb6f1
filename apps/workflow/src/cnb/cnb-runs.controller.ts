import { Controller } from '@nestjs/common';
import { DEEPEST_CHAIN, triggerOf } from '@pawl/cnb-rules';
import {
  badRequest,
  type BuildPrincipal,
  cnbApi as api,
  type CnbRunOutcome,
  displayName,
  forbidden,
  type HostEvent,
  isFinalRunStatus,
  notFound,
  type Principal,
  roleIncludes,
} from '@pawl/contracts';
import { Database } from '@pawl/database';
import { Documents, Signals } from '@pawl/event-store';
import { repositoryName } from '@pawl/scm';
import { Deadlines, Handles, type Input } from '@pawl/service-kit';
import { proposalOf } from '@pawl/workflow-engine';
import { PipelineAccess } from '../access/pipeline-access';
import { BuildLookup } from '../builds/build-lookup';
import { leaseNotHeld } from '../builds/build-refusals';
import { pipelinesTable } from '../pipelines/pipelines.view';
import { groupChannel } from '../runs/channels';
import { RunLookup } from '../runs/run-lookup';
import { type RunRequest, RunRequests } from '../runs/run-requests';
import type { RunRow } from '../runs/runs.view';
import { Handovers } from './handovers';

type Body = Input<typeof api.start>['body'];
type Target = Omit<RunRequest, 'origin' | 'startFrom' | 'creator' | 'causeMessage'>;

/** The runs of `cnb:apply` and `cnb:trigger`, which people and scripts can start in the same way. */
@Controller()
export class CnbRunsController {
  constructor(
    private readonly database: Database,
    private readonly documents: Documents,
    private readonly signals: Signals,
    private readonly deadlines: Deadlines,
    private readonly access: PipelineAccess,
    private readonly builds: BuildLookup,
    private readonly runs: RunLookup,
    private readonly requests: RunRequests,
    private readonly handovers: Handovers,
  ) {}

  @Handles(api.start)
  async start({ caller, body }: Input<typeof api.start>): Promise<CnbRunOutcome> {
    const { event, title, env = {}, hidden = [], requestId } = body;
    const target = caller.kind === 'build' ? await this.ownRevision(caller, body) : await this.named(caller, body);
    if ((target.cnb?.depth ?? 0) > DEEPEST_CHAIN)
      throw badRequest(
        `At most ${DEEPEST_CHAIN} runs can start each other, one after another; this looks like a circle`,
      );
    const creator = displayName(caller);
    const id = await this.database.transaction(async () => {
      const { runId, repeated } = await this.requests.request({
        ...target,
        origin: 'manual',
        startFrom: triggerOf(event),
        creator,
        causeMessage: title ?? `${event} by ${creator}`,
        deliveryId: requestId && `cnb/${requestId}`,
      });
      if (!repeated) await this.handovers.put({ runId, pipelineId: target.pipelineId }, ['variables'], { env, hidden });
      return runId;
    });
    return this.present(await this.runs.get(id));
  }

  @Handles(api.outcome)
  async outcome({ caller, params: { id }, query, reply }: Input<typeof api.outcome>): Promise<CnbRunOutcome> {
    const run = await (caller.kind === 'build' ? this.runs.get(id) : this.runs.require(caller, id, 'push'));
    if (caller.kind === 'build' && run.request.cnb?.startedBy !== caller.buildId)
      throw forbidden(`Build ${caller.buildId} did not start run ${id}`);
    const ended = await this.signals.waitFor(
      groupChannel(run.groupId),
      this.deadlines.for(reply, query.waitSeconds * 1000),
      async () => {
        const current = await this.runs.get(id);
        return isFinalRunStatus(current.status) ? current : undefined;
      },
    );
    return this.present(ended ?? run);
  }

  private async present({ id, pipelineId, status, statusMessage }: RunRow): Promise<CnbRunOutcome> {
    return { id, pipelineId, status, message: statusMessage, exports: await this.handovers.get(id, ['exports']) };
  }

  private async ownRevision(caller: BuildPrincipal, { slug, branch, sha, config }: Body): Promise<Target> {
    const { row, run } = await this.builds.get(caller.buildId);
    const { request, commit } = run;
    if (row.endTime) throw forbidden('The build has ended');
    if (caller.lease !== row.lease) throw leaseNotHeld();
    if (proposalOf(request)) throw forbidden("A build of a pull request's own code cannot start runs");
    if (slug !== undefined && slug !== repositoryName(request.repository.url).name)
      throw forbidden(`A build's own token cannot start ${slug}: give "token", a token of that pipeline`);
    // Its own code under another branch's name would get past `allow_branches`.
    if (slug !== undefined && (sha ?? config) !== undefined)
      throw forbidden("A build's own token can start only the head of a branch, with that branch's file");
    const cnb = {
      startedBy: row.id,
      depth: (request.cnb?.depth ?? 0) + 1,
      config: config === undefined ? undefined : await this.documents.put(config),
    };
    if (slug !== undefined) return { pipelineId: row.pipelineId, branch, cnb };
    const { repository, before, tag, pullRequest } = request;
    const hostEvent =
      request.hostEvent === undefined ? undefined : await this.documents.get<HostEvent>(request.hostEvent);
    return {
      pipelineId: row.pipelineId,
      branch: repository.branch,
      sha: commit.sha,
      before,
      tag,
      pullRequest,
      hostEvent,
      cnb,
    };
  }

  private async named(caller: Principal, { slug, branch, sha, config, depth }: Body): Promise<Target> {
    if (slug === undefined) throw badRequest('"slug" is required');
    if (config !== undefined) throw badRequest('"config" is only for cnb:apply');
    const named = await this.database.table(pipelinesTable).find({ where: { name: slug }, orderBy: { id: 'asc' } });
    const roles = await this.access.rolesIn(
      caller,
      named.map(({ id }) => id),
    );
    const allowed = named.filter(({ id }) => roleIncludes(roles.get(id), 'push'));
    const pipeline = allowed.find(({ repository }) => repository.branch === branch) ?? allowed[0];
    if (pipeline) return { pipelineId: pipeline.id, branch, sha, cnb: { depth } };
    throw roles.size > 0 ? forbidden(`This token may not start ${slug}`) : notFound(`No pipeline is named ${slug}`);
  }
}
