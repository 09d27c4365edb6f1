import { Injectable } from '@nestjs/common';
import { type Commit, found, type JobVariant, type OfBuild, type PipelineRole, type Principal } from '@pawl/contracts';
import { Database } from '@pawl/database';
import { workflowOf } from '@pawl/workflow-engine';
import { LRUCache } from 'lru-cache';
import { PipelineAccess } from '../access/pipeline-access';
import { Plans } from '../pipelines/plans';
import { type FixedRun, runsTable } from '../runs/runs.view';
import { type BuildRow, buildsTable } from './builds.view';

const MISSING = 'Build does not exist';
const CACHED_RUNS = 1000;

/** A run that has builds has a plan and a commit. */
type PlannedRun = FixedRun & { plan: string; commit: Commit };

export interface Build {
  row: BuildRow;
  run: PlannedRun;
  variant: JobVariant;
}

export function identityOf({ id, runId, pipelineId, jobId, job }: BuildRow): OfBuild {
  return { buildId: id, runId, pipelineId, jobId, job };
}

/** Finds builds together with their run and their part of its plan. */
@Injectable()
export class BuildLookup {
  /** Nothing of a `PlannedRun` changes once it has a build, so this is right on every replica and for any moment. */
  private readonly runs = new LRUCache<number, PlannedRun>({ max: CACHED_RUNS });

  constructor(
    private readonly database: Database,
    private readonly access: PipelineAccess,
    private readonly plans: Plans,
  ) {}

  async get(id: number): Promise<Build> {
    const row = found(await this.database.table(buildsTable).findOne({ id }), MISSING);
    return (await this.complete([row]))[0] as Build;
  }

  async require(caller: Principal, id: number, role: PipelineRole): Promise<Build> {
    const build = await this.get(id);
    await this.access.require(caller, build.row.pipelineId, role, MISSING);
    return build;
  }

  /** The same build after a command. */
  async refresh(build: Build): Promise<Build> {
    return { ...build, row: found(await this.database.table(buildsTable).findOne({ id: build.row.id }), MISSING) };
  }

  async complete(rows: BuildRow[]): Promise<Build[]> {
    const runs = await this.runsOf(rows);
    const builds: Build[] = [];
    for (const row of rows) {
      const run = runs.get(row.runId) as PlannedRun;
      const job = workflowOf(await this.plans.get(run.plan)).jobs.get(row.job);
      builds.push({ row, run, variant: job?.variants[row.variant] as JobVariant });
    }
    return builds;
  }

  private async runsOf(rows: BuildRow[]): Promise<Map<number, PlannedRun | undefined>> {
    const runs = new Map(rows.map(({ runId }) => [runId, this.runs.get(runId)]));
    const missing = [...runs.keys()].filter((id) => !runs.get(id));
    if (missing.length === 0) return runs;
    for (const row of await this.database.table(runsTable).find({ where: { id: { in: missing } } })) {
      const run = row as PlannedRun;
      runs.set(run.id, run);
      this.database.afterCommit(() => this.runs.set(run.id, run));
    }
    return runs;
  }
}
