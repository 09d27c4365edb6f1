import { Controller } from '@nestjs/common';
import {
  badRequest,
  type Compiled,
  configParserCalls,
  conflict,
  directionOf,
  displayName,
  forbidden,
  gatewayCalls,
  notFound,
  pageOf,
  pipelineApi as api,
  type PipelineResource,
  type Principal,
  type Repository,
  type RepositoryAccess,
  type ResponseOf,
  type UserPrincipal,
} from '@pawl/contracts';
import { Database } from '@pawl/database';
import { Counters, EventStore } from '@pawl/event-store';
import { repositoryName } from '@pawl/scm';
import { accepted, Handles, type Input, Peers, setLocation } from '@pawl/service-kit';
import { PipelineAccess } from '../access/pipeline-access';
import { buildsTable } from '../builds/builds.view';
import { Handovers } from '../cnb/handovers';
import { Listeners } from '../listening/listeners';
import { RunRequests } from '../runs/run-requests';
import { Secrets } from '../secrets/secrets';
import { Sources } from '../source/sources';
import { PipelinePresenter } from './pipeline-presenter';
import { changePipeline, createPipeline, deletePipeline, pipeline } from './pipeline.decider';
import { pipelinesTable } from './pipelines.view';
import { Plans } from './plans';
import { Repositories } from './repositories';

interface Destination {
  name: string;
  repository: Repository;
  head?: Compiled;
}

@Controller()
export class PipelinesController {
  constructor(
    private readonly database: Database,
    private readonly store: EventStore,
    private readonly counters: Counters,
    private readonly peers: Peers,
    private readonly access: PipelineAccess,
    private readonly plans: Plans,
    private readonly presenter: PipelinePresenter,
    private readonly repositories: Repositories,
    private readonly secrets: Secrets,
    private readonly sources: Sources,
    private readonly listeners: Listeners,
    private readonly handovers: Handovers,
    private readonly runs: RunRequests,
  ) {}

  @Handles(api.create)
  async create({ caller, body, reply }: Input<typeof api.create>): Promise<PipelineResource> {
    const creator = requireCreator(caller);
    const { credential } = body;
    const { name, repository, head } = await this.destination(caller, body.checkoutUrl, { credential }, body.rootDir);
    const id = await this.database.transaction(async () => {
      await this.repositories.requireUnclaimed(repository);
      const pipelineId = await this.counters.next('pipeline');
      const command = { pipelineId, name, repository, private: body.private ?? credential !== undefined, creator };
      await this.store.execute(pipeline, pipelineId, (state) => createPipeline(command, state));
      if (head) await this.plans.adopt(pipelineId, head, true);
      await this.sources.attach(pipelineId, repository.url, credential);
      return pipelineId;
    });
    setLocation(reply, id);
    return this.present(caller, id);
  }

  @Handles(api.list)
  async list({ caller, query, reply }: Input<typeof api.list>): Promise<ResponseOf<typeof api.list>> {
    const { search, scmUri, scmContext, sortBy } = query;
    const where = {
      ...(await this.access.visibleTo(caller)),
      id: { in: query['ids[]'] },
      name: { contains: search },
      scmUri,
      scmContext,
    };
    const pipelines = this.database.table(pipelinesTable);
    if (query.getCount) void reply.header('x-total-count', await pipelines.count(where));
    const direction = directionOf(query);
    const rows = await pipelines.find({ where, orderBy: { [sortBy]: direction, id: direction }, ...pageOf(query) });
    return this.presenter.many(caller, rows);
  }

  @Handles(api.get)
  get({ caller, params }: Input<typeof api.get>): Promise<PipelineResource> {
    return this.present(caller, params.id);
  }

  @Handles(api.update)
  async update({ caller, params: { id }, body }: Input<typeof api.update>): Promise<PipelineResource> {
    const current = await this.access.require(caller, id, 'admin');
    const { checkoutUrl, credential, rootDir, settings, state, stateChangeMessage: message } = body;
    const isPrivate = body.private ?? (settings?.public === undefined ? undefined : !settings.public);
    if (caller.kind !== 'user' && isPrivate !== undefined && isPrivate !== current.private)
      throw forbidden('Only a user may change who sees a pipeline');

    let destination: Destination | undefined;
    if (checkoutUrl !== undefined || rootDir !== undefined || credential) {
      // Pawl reads the new repository with its own credentials, just as for a new pipeline.
      requireCreator(caller);
      const { url, branch, rootDir: folder } = current.repository;
      destination = await this.destination(
        caller,
        checkoutUrl ?? `${url}#${branch}`,
        { pipelineId: id, credential },
        rootDir ?? folder,
      );
    }
    const move = destination && { name: destination.name, repository: destination.repository };
    const switchTo = state && { enabled: state === 'ACTIVE', by: displayName(caller), message };
    const changes = { pipelineId: id, move, private: isPrivate, settings, switchTo };
    await this.database.transaction(async () => {
      if (move) await this.repositories.requireUnclaimed(move.repository, id);
      accepted(await this.store.execute(pipeline, id, (before) => changePipeline(changes, before)), {
        'pipeline-unknown': () => notFound(`Pipeline ${id} does not exist`),
      });
      if (destination?.head) await this.plans.adopt(id, destination.head, true);
      if (move && move.repository.url !== current.repository.url) await this.sources.detach(id);
      if (move) await this.sources.attach(id, move.repository.url, credential);
    });
    return this.present(caller, id);
  }

  @Handles(api.sync)
  async sync({ caller, params }: Input<typeof api.sync>): Promise<void> {
    const { repository } = await this.access.require(caller, params.id, 'push');
    const head = await this.peers.call(configParserCalls.compileHead, { ...repository, pipelineId: params.id });
    if ('reason' in head) throw badRequest(head.reason);
    await this.plans.adopt(params.id, head, true);
  }

  @Handles(api.remove)
  async remove({ caller, params: { id: pipelineId } }: Input<typeof api.remove>): Promise<void> {
    await this.access.require(caller, pipelineId, 'admin');
    const active = await this.database
      .table(buildsTable)
      .findOne({ pipelineId, endTime: null, status: { in: ['QUEUED', 'BLOCKED', 'RUNNING', 'UNSTABLE'] } });
    if (active) throw conflict('Some builds are still running.');
    // First, so that a failure leaves a pipeline without tokens and never tokens without a pipeline.
    await this.peers.call(gatewayCalls.revokePipelineTokens, { pipelineId });
    await this.database.transaction(async () => {
      await this.runs.stopPipeline(pipelineId, 'the deletion of its pipeline');
      await this.store.execute(pipeline, pipelineId, (state) => deletePipeline({ pipelineId }, state));
      await this.listeners.follow(pipelineId, undefined);
      await this.secrets.remove(pipelineId);
      await this.handovers.erase(pipelineId);
      await this.sources.detach(pipelineId);
    });
  }

  private async destination(
    caller: Principal,
    url: string,
    access: RepositoryAccess,
    rootDir?: string,
  ): Promise<Destination> {
    const repository = await this.repositories.resolve(caller, url, access, rootDir);
    await this.repositories.requireUnclaimed(repository, access.pipelineId);
    const head = await this.repositories.compileHead(repository, access);
    return { name: repositoryName(repository.url).name, repository, head };
  }

  private async present(caller: Principal, id: number): Promise<PipelineResource> {
    return this.presenter.one(caller, await this.access.require(caller, id, 'read'));
  }
}

function requireCreator(caller: Principal): UserPrincipal {
  if (caller.kind === 'user' && (caller.role === 'member' || caller.role === 'admin')) return caller;
  throw forbidden(`User ${displayName(caller)} does not have admin permission for this repo`);
}
