import { Injectable } from '@nestjs/common';
import type { PipelineResource, Plan, Principal } from '@pawl/contracts';
import { Database } from '@pawl/database';
import { PipelineAccess } from '../access/pipeline-access';
import { type RoleRow, rolesTable } from '../access/roles.view';
import { jobsTable, type PipelineRow, pipelinesTable, type Switched } from './pipelines.view';
import { Plans } from './plans';

const REMOTE_JOB = /^~?sd@(\d{1,15}):(.+)$/;

type Node = PipelineResource['workflowGraph']['nodes'][number];

export function switchFields(switched: Switched | undefined): Record<string, string | undefined> {
  return { stateChanger: switched?.by, stateChangeTime: switched?.time, stateChangeMessage: switched?.message };
}

/** Presents any number of pipelines with a fixed number of queries, apart from plans that are not yet cached. */
@Injectable()
export class PipelinePresenter {
  constructor(
    private readonly database: Database,
    private readonly access: PipelineAccess,
    private readonly plans: Plans,
  ) {}

  async many(caller: Principal, rows: PipelineRow[]): Promise<PipelineResource[]> {
    const ids = rows.map(({ id }) => id);
    const plans = new Map<number, Plan>();
    for (const { id, plan } of rows) if (plan !== undefined) plans.set(id, await this.plans.get(plan));
    const remotes = await this.remotesOf(caller, [...plans.values()]);
    const jobIds = await this.jobIdsOf([...ids, ...remotes.keys()]);
    const admins = await this.adminsOf(ids);

    const complete = (pipelineId: number, node: Node): Node => {
      const [, remoteId, job] = REMOTE_JOB.exec(node.name) ?? [];
      const remote = remotes.get(Number(remoteId));
      if (!remote) return { ...node, id: jobIds.get(`${pipelineId}/${node.name}`) };
      const remoteName = `${remote.name}#${remote.repository.branch}:${job}`;
      return { ...node, id: jobIds.get(`${remote.id}/${job}`), remoteName };
    };
    return rows.map((row) => {
      const plan = plans.get(row.id);
      const nodes = plan?.graph.nodes.map((node) => complete(row.id, node)) ?? [];
      return present(row, plan, nodes, admins.get(row.id) ?? []);
    });
  }

  /** The other pipelines that the plans name, as far as the caller may see them. */
  private async remotesOf(caller: Principal, plans: Plan[]): Promise<Map<number, PipelineRow>> {
    const ids = plans.flatMap(({ graph }) => graph.nodes.flatMap(({ name }) => REMOTE_JOB.exec(name)?.[1] ?? []));
    if (ids.length === 0) return new Map();
    const readable = await this.access.rolesIn(caller, [...new Set(ids.map(Number))]);
    const rows = await this.database.table(pipelinesTable).find({ where: { id: { in: [...readable.keys()] } } });
    return new Map(rows.map((row) => [row.id, row]));
  }

  private async jobIdsOf(pipelineIds: number[]): Promise<Map<string, number>> {
    const where = { pipelineId: { in: pipelineIds }, prNumber: null, archived: false };
    const jobs = await this.database.table(jobsTable).find({ where });
    return new Map(jobs.map(({ pipelineId, name, id }) => [`${pipelineId}/${name}`, id]));
  }

  private async adminsOf(pipelineIds: number[]): Promise<Map<number, RoleRow[]>> {
    const admins = new Map<number, RoleRow[]>(pipelineIds.map((id) => [id, []]));
    const grants = await this.database
      .table(rolesTable)
      .find({ where: { pipelineId: { in: pipelineIds }, role: 'admin' }, orderBy: { userId: 'asc' } });
    for (const grant of grants) admins.get(grant.pipelineId)?.push(grant);
    return admins;
  }
}

function present(row: PipelineRow, plan: Plan | undefined, nodes: Node[], admins: RoleRow[]): PipelineResource {
  const { id, name, scmUri, scmContext, repository, createTime, settings } = row;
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
    prChain: plan?.annotations['screwdriver.cd/chainPR'] === true,
    settings: 'public' in settings ? { ...settings, public: !row.private } : settings,
    state: row.disabled ? 'DISABLED' : 'ACTIVE',
    ...switchFields(row.switched),
    subscribedScmUrlsWithActions: (plan?.subscribe?.scmUrls ?? [])
      .flatMap((entry) => Object.entries(entry))
      .map(([url, actions]) => ({ scmUri: url, actions })),
  };
}
