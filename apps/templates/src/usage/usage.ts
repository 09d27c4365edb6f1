import { Injectable } from '@nestjs/common';
import {
  type OfTemplate,
  type Principal,
  type TemplateUser,
  type UsingPipeline,
  type VersionMetrics,
  workflowCalls,
} from '@pawl/contracts';
import { Database } from '@pawl/database';
import { Inbox } from '@pawl/event-store';
import { Peers } from '@pawl/service-kit';
import type { VersionRow } from '../registry/registry.view';
import { buildsTable, plannedUsesTable, type UseRow, usesTable } from './usage.view';

function byVersion<Row extends { version: string }>(rows: Row[]): (version: string) => Row[] {
  const groups = new Map<string, Row[]>(rows.map(({ version }) => [version, []]));
  for (const row of rows) groups.get(row.version)?.push(row);
  return (version) => groups.get(version) ?? [];
}

/** Who uses which version. Its answers include every sync and build that was acknowledged before the question. */
@Injectable()
export class Usage {
  constructor(
    private readonly database: Database,
    private readonly inbox: Inbox,
    private readonly peers: Peers,
  ) {}

  /** Jobs and pipelines are those of the present; the period limits only the builds. */
  async withMetrics<Version extends { version: string }>(
    { kind, name }: OfTemplate,
    rows: Version[],
    { startTime, endTime }: { startTime?: string; endTime?: string },
  ): Promise<(Version & { metrics: VersionMetrics })[]> {
    await this.inbox.catchUp('config-parser');
    const usesOf = byVersion(await this.uses({ kind, name }));
    const plannedOf = byVersion(await this.database.table(plannedUsesTable).find({ where: { kind, name } }));
    const measured = [];
    for (const row of rows) {
      const uses = usesOf(row.version);
      const jobs = new Set(uses.flatMap((use) => use.jobs.map((job) => `${use.pipelineId}/${job}`))).size;
      const pipelines = new Set(uses.map(({ pipelineId }) => pipelineId)).size;
      const planned = plannedOf(row.version).map(({ plannedJob }) => plannedJob);
      const where = { plannedJob: { in: planned }, time: { gte: startTime, lte: endTime } };
      const builds = planned.length === 0 ? 0 : await this.database.table(buildsTable).count(where);
      const metrics = { jobs: { count: jobs }, builds: { count: builds }, pipelines: { count: pipelines } };
      measured.push({ ...row, metrics });
    }
    return measured;
  }

  async pipelines(caller: Principal, row: VersionRow): Promise<UsingPipeline[]> {
    return this.readable(caller, await this.uses(row, row.version));
  }

  async users(
    caller: Principal,
    target: OfTemplate,
    version?: string,
  ): Promise<{ pipelines: TemplateUser[]; withheld: number }> {
    const uses = await this.uses(target, version);
    const readable = new Map((await this.readable(caller, uses)).map((pipeline) => [pipeline.id, pipeline]));
    return {
      pipelines: uses.flatMap(({ pipelineId, version, requested, jobs }) => {
        const pipeline = readable.get(pipelineId);
        return pipeline ? [{ ...pipeline, version, requested, jobs }] : [];
      }),
      withheld: new Set(uses.map(({ pipelineId }) => pipelineId)).size - readable.size,
    };
  }

  private async uses({ kind, name }: OfTemplate, version?: string): Promise<UseRow[]> {
    await this.inbox.catchUp('workflow');
    const orderBy = { pipelineId: 'asc', position: 'asc' } as const;
    return this.database.table(usesTable).find({ where: { kind, name, version }, orderBy });
  }

  private readable(caller: Principal, uses: UseRow[]): Promise<UsingPipeline[]> {
    const pipelineIds = [...new Set(uses.map(({ pipelineId }) => pipelineId))];
    return this.peers.call(workflowCalls.readablePipelines, { caller, pipelineIds });
  }
}
