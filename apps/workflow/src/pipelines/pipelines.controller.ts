import { Controller } from '@nestjs/common';
import {
  badRequest,
  configParserCalls,
  conflict,
  directionOf,
  displayName,
  forbidden,
  isClusterAdmin,
  notFound,
  pageOf,
  pipelineApi as api,
  type PipelineResource,
  type PipelineRole,
  type Principal,
  type Repository,
  workflowCalls,
} from '@pawl/contracts';
import { Database } from '@pawl/database';
import { Counters, EventStore } from '@pawl/event-store';
import { InvalidCheckoutUrlError, parseCheckoutUrl, repositoryName } from '@pawl/scm';
import { Answers, Handles, type Input, Peers, setLocation } from '@pawl/service-kit';
import { PipelineAccess } from '../access/pipeline-access';
import { Listeners } from '../listening/listeners';
import { RunRequests } from '../runs/run-requests';
import { createPipeline, deletePipeline, pipeline } from './pipeline.decider';
import { type PipelineRow, pipelinesTable, scmUriOf } from './pipelines.view';
import { Plans } from './plans';

@Controller()
export class PipelinesController {
  constructor(
    private readonly database: Database,
    private readonly store: EventStore,
    private readonly counters: Counters,
    private readonly peers: Peers,
    private readonly access: PipelineAccess,
    private readonly plans: Plans,
    private readonly listeners: Listeners,
    private readonly runs: RunRequests,
  ) {}

  @Handles(api.create)
  async create({ caller, body, reply }: Input<typeof api.create>): Promise<PipelineResource> {
    const repository = await this.repositoryOf(caller, body);
    const head = await this.peers.call(configParserCalls.compileHead, repository);
    if ('reason' in head && !head.commit) throw notFound(head.reason);

    const id = await this.database.transaction(async () => {
      const scmUri = scmUriOf(repository);
      await this.database.lock(`repository/${scmUri}`);
      const existing = await this.database.table(pipelinesTable).findOne({ scmUri });
      if (existing) throw conflict(`Pipeline already exists with the ID: ${existing.id}`, { existingId: existing.id });
      const pipelineId = await this.counters.next('pipeline');
      const command = { pipelineId, name: repositoryName(repository.url).name, repository, admin: displayName(caller) };
      await this.store.execute(pipeline, pipelineId, (state) => createPipeline(command, state));
      if ('plan' in head) await this.plans.adopt(pipelineId, head, true);
      return pipelineId;
    });
    setLocation(reply, id);
    return this.present(await this.access.require(caller, id, 'read'));
  }

  @Handles(api.list)
  async list({ query }: Input<typeof api.list>): Promise<PipelineResource[]> {
    const where = { name: { contains: query.search } };
    const rows = await this.database
      .table(pipelinesTable)
      .find({ where, orderBy: { [query.sortBy]: directionOf(query) }, ...pageOf(query) });
    return Promise.all(rows.map((row) => this.present(row)));
  }

  @Handles(api.get)
  async get({ caller, params }: Input<typeof api.get>): Promise<PipelineResource> {
    return this.present(await this.access.require(caller, params.id, 'read'));
  }

  @Handles(api.sync)
  async sync({ caller, params }: Input<typeof api.sync>): Promise<void> {
    const { repository } = await this.access.require(caller, params.id, 'push');
    const head = await this.peers.call(configParserCalls.compileHead, { ...repository, pipelineId: params.id });
    if ('reason' in head) throw badRequest(head.reason);
    await this.plans.adopt(params.id, head, true);
  }

  @Handles(api.remove)
  async remove({ caller, params: { id } }: Input<typeof api.remove>): Promise<void> {
    await this.access.require(caller, id, 'admin');
    await this.database.transaction(async () => {
      await this.runs.stopPipeline(id, 'the deletion of its pipeline');
      await this.store.execute(pipeline, id, (state) => deletePipeline({ pipelineId: id }, state));
      await this.listeners.follow(id, undefined);
    });
  }

  @Answers(workflowCalls.authorize)
  async authorize({
    caller,
    pipelineId,
    role,
  }: {
    caller: Principal;
    pipelineId: number;
    role: PipelineRole;
  }): Promise<object> {
    await this.access.require(caller, pipelineId, role);
    return {};
  }

  private async repositoryOf(caller: Principal, body: { checkoutUrl: string; rootDir?: string }): Promise<Repository> {
    try {
      const { url, branch, rootDir = body.rootDir } = parseCheckoutUrl(body.checkoutUrl);
      if (url.startsWith('file:') && !isClusterAdmin(caller))
        throw forbidden('Only an administrator may use a file:// URL');
      return {
        url,
        branch: branch ?? (await this.peers.call(configParserCalls.defaultBranch, { url })).branch,
        rootDir,
      };
    } catch (error) {
      throw error instanceof InvalidCheckoutUrlError ? badRequest(error.message) : error;
    }
  }

  private async present({
    id,
    name,
    scmUri,
    repository,
    admin,
    createTime,
    plan: digest,
  }: PipelineRow): Promise<PipelineResource> {
    const plan = digest === undefined ? undefined : await this.plans.get(digest);
    return {
      id,
      name,
      scmUri,
      scmContext: `git:${repositoryName(repository.url).host}`,
      scmRepo: {
        name,
        branch: repository.branch,
        rootDir: repository.rootDir ?? '',
        url: repository.url.replace(/\.git$/, ''),
        private: false,
      },
      createTime,
      admins: { [admin]: true },
      workflowGraph: await this.plans.graph(id, digest),
      annotations: plan?.annotations ?? {},
      parameters: plan?.parameters ?? {},
      prChain: plan?.annotations['screwdriver.cd/chainPR'] === true,
      state: 'ACTIVE',
    };
  }
}
