import { Injectable } from '@nestjs/common';
import type { PipelineResource, Plan, Principal } from '@pawl/contracts';
import { Database } from '@pawl/database';
import { PipelineAccess } from '../access/pipeline-access';
import { type PipelineRow, pipelinesTable, type Switched } from './pipelines.view';
import { Plans } from './plans';

const REMOTE_JOB = /^~?sd@(\d{1,15}):(.+)$/;

type Node = PipelineResource['workflowGraph']['nodes'][number];

export function switchFields(switched: Switched | undefined): Record<string, string | undefined> {
  return { stateChanger: switched?.by, stateChangeTime: switched?.time, stateChangeMessage: switched?.message };
}

interface Planned {
  row: PipelineRow;
  plan?: Plan;
}

@Injectable()
export class PipelinePresenter {
  constructor(
    private readonly database: Database,
    private readonly access: PipelineAccess,
    private readonly plans: Plans,
  ) {}

  async one(caller: Principal, row: PipelineRow): Promise<PipelineResource> {
    return (await this.many(caller, [row]))[0] as PipelineResource;
  }

  async many(caller: Principal, rows: PipelineRow[]): Promise<PipelineResource[]> {
    const pipelines = await this.withPlans(rows);
    const remotes = await this.remotesOf(caller, pipelines);
    return pipelines.map((pipeline) => present(pipeline, nodesOf(pipeline, remotes)));
  }

  private async withPlans(rows: PipelineRow[]): Promise<Planned[]> {
    const planned: Planned[] = [];
    for (const row of rows) planned.push({ row, plan: row.plan ? await this.plans.get(row.plan) : undefined });
    return planned;
  }

  /** The other pipelines that the plans name, as far as the caller may see them. */
  private async remotesOf(caller: Principal, pipelines: Planned[]): Promise<Map<number, Planned>> {
    const ids = pipelines
      .flatMap(({ plan }) => plan?.graph.nodes ?? [])
      .flatMap(({ name }) => REMOTE_JOB.exec(name)?.[1] ?? []);
    if (ids.length === 0) return new Map();
    const readable = await this.access.rolesIn(caller, [...new Set(ids.map(Number))]);
    const rows = await this.database.table(pipelinesTable).find({ where: { id: { in: [...readable.keys()] } } });
    return new Map((await this.withPlans(rows)).map((remote) => [remote.row.id, remote]));
  }
}

function jobIdOf({ row, plan }: Planned, job: string | undefined): number | undefined {
  return plan && row.jobIds[plan.jobs.findIndex(({ name }) => name === job)];
}

function nodesOf(pipeline: Planned, remotes: ReadonlyMap<number, Planned>): Node[] {
  return (pipeline.plan?.graph.nodes ?? []).map((node) => {
    const [, remoteId, job] = REMOTE_JOB.exec(node.name) ?? [];
    const remote = remotes.get(Number(remoteId));
    if (!remote) return { ...node, id: jobIdOf(pipeline, node.name) };
    return {
      ...node,
      id: jobIdOf(remote, job),
      remoteName: `${remote.row.name}#${remote.row.repository.branch}:${job}`,
    };
  });
}

function present({ row, plan }: Planned, nodes: Node[]): PipelineResource {
  const { id, name, scmUri, scmContext, repository, createTime, settings, admins } = row;
  const { branch, rootDir = '' } = repository;
  return {
    id,
    name,
    scmUri,
    scmContext,
    scmRepo: { name, branch, rootDir, url: repository.url.replace(/\.git$/, ''), private: row.private },
    createTime,
    admins: Object.fromEntries(admins.map(({ username }) => [username, true])),
    adminUserIds: admins.map(({ userId }) => userId),
    workflowGraph: { nodes, edges: plan?.graph.edges ?? [] },
    annotations: plan?.annotations ?? {},
    parameters: plan?.parameters ?? {},
    templateVersionId: plan?.templates.find(({ kind }) => kind === 'pipeline')?.id,
    prChain: plan?.annotations['screwdriver.cd/chainPR'] === true,
    settings: 'public' in settings ? { ...settings, public: !row.private } : settings,
    state: row.disabled ? 'DISABLED' : 'ACTIVE',
    ...switchFields(row.switched),
    subscribedScmUrlsWithActions: (plan?.subscribe?.scmUrls ?? [])
      .flatMap((entry) => Object.entries(entry))
      .map(([url, actions]) => ({ scmUri: url, actions })),
  };
}
