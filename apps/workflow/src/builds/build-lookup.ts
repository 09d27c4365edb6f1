import { Injectable } from '@nestjs/common';
import { type Commit, found, type JobVariant, type OfBuild, type PipelineRole, type Principal } from '@pawl/contracts';
import { Database } from '@pawl/database';
import { workflowOf } from '@pawl/workflow-engine';
import { PipelineAccess } from '../access/pipeline-access';
import { Plans } from '../pipelines/plans';
import { type RunRow, runsTable } from '../runs/runs.view';
import { type BuildRow, buildsTable } from './builds.view';

const MISSING = 'Build does not exist';

/** A run that has builds has a plan and a commit. */
type PlannedRun = RunRow & { plan: string; commit: Commit };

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
  constructor(
    private readonly database: Database,
    private readonly access: PipelineAccess,
    private readonly plans: Plans,
  ) {}

  async get(id: number): Promise<Build> {
    const [build] = await this.complete(await this.database.table(buildsTable).find({ where: { id } }));
    return found(build, MISSING);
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
    if (rows.length === 0) return [];
    const runIds = [...new Set(rows.map(({ runId }) => runId))];
    const where = { id: runIds.length === 1 ? runIds[0] : { in: runIds } };
    const runs = new Map(
      (await this.database.table(runsTable).find({ where })).map((run) => [run.id, run as PlannedRun]),
    );
    const builds: Build[] = [];
    for (const row of rows) {
      const run = runs.get(row.runId) as PlannedRun;
      const job = workflowOf(await this.plans.get(run.plan)).jobs.get(row.job);
      builds.push({ row, run, variant: job?.variants[row.variant] as JobVariant });
    }
    return builds;
  }
}
