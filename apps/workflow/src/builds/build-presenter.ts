import { Injectable } from '@nestjs/common';
import {
  type BuildResource,
  type JobVariant,
  type StepResource,
  stepsOf,
  teardownGraceSecondsOf,
} from '@pawl/contracts';
import { Database } from '@pawl/database';
import { currentCause, EventStore } from '@pawl/event-store';
import { jobOf, lineageOf, type RunGroup, runGroup } from '@pawl/workflow-engine';
import { type StepRow, stepsTable } from '../steps/steps.view';
import type { Build } from './build-lookup';
import type { BuildRow } from './builds.view';
import { ShownMeta } from './shown-meta';

@Injectable()
export class BuildPresenter {
  constructor(
    private readonly database: Database,
    private readonly store: EventStore,
    private readonly meta: ShownMeta,
  ) {}

  async one(build: Build): Promise<BuildResource> {
    return (await this.many([build], true))[0] as BuildResource;
  }

  async many(builds: Build[], withSteps: boolean): Promise<BuildResource[]> {
    if (builds.length === 0) return [];
    const metas = await this.meta.ofBuilds(builds.map(({ row }) => row));
    const reports = withSteps ? await this.reportsOf(builds) : undefined;
    const groups = new Map<number, RunGroup>();
    for (const { row } of builds) {
      if ((row.parentBuildIds.length > 0 || row.status === 'CREATED') && !groups.has(row.groupId))
        groups.set(row.groupId, (await this.store.load(runGroup, row.groupId)).state);
    }

    return builds.map(({ row, run, variant }) => ({
      id: row.id,
      eventId: row.runId,
      jobId: row.jobId,
      jobName: row.job,
      templateId: variant.templateId,
      number: Date.parse(row.createTime),
      container: variant.image,
      environment: [
        { SD_VERSION: '4' },
        ...Object.entries(variant.environment).map(([name, value]) => ({ [name]: value })),
      ],
      cause: `Started by user ${run.creator}`,
      sha: run.commit.sha,
      parentBuildId: parentBuildIdOf(row),
      parentBuilds: parentBuildsOf(row, groups.get(row.groupId)),
      createTime: row.createTime,
      startTime: row.startTime,
      endTime: row.endTime,
      meta: metas.get(row.id) ?? {},
      status: row.status,
      statusMessage: row.wait ?? row.statusMessage ?? standingOf(row),
      statusMessageType: row.statusMessageType,
      stats: { hostname: row.runner, ...row.stats },
      steps: reports && stepsWith({ row, variant }, reports.get(row.id)),
    }));
  }

  async steps(build: Build): Promise<StepResource[]> {
    return stepsWith(build, (await this.reportsOf([build])).get(build.row.id));
  }

  private async reportsOf(builds: Build[]): Promise<Map<number, Map<string, StepRow>>> {
    const reports = new Map(builds.map(({ row }) => [row.id, new Map<string, StepRow>()]));
    const where = { buildId: builds.length === 1 ? builds[0]?.row.id : { in: [...reports.keys()] } };
    for (const step of await this.database.table(stepsTable).find({ where }))
      reports.get(step.buildId)?.set(step.name, step);
    return reports;
  }
}

function stepsWith({ row, variant }: Omit<Build, 'run'>, reports?: Map<string, StepRow>): StepResource[] {
  return (row.virtual ? [] : stepsOf(variant)).map((step, index) => {
    const report = reports?.get(step.name);
    return { id: index + 1, buildId: row.id, ...step, ...report, ...interruptionOf(report, row, variant) };
  });
}

/** As in Screwdriver, a step that its build left open counts as interrupted. Teardown after an abort has its time first. */
function interruptionOf(report: StepRow | undefined, build: BuildRow, variant: JobVariant): Partial<StepRow> {
  if (!report?.startTime || report.endTime || !build.endTime) return {};
  const started = Date.parse(report.startTime);
  if (build.status !== 'ABORTED' || started <= Date.parse(build.endTime)) return { code: 130, endTime: build.endTime };
  const graceEnd = new Date(started + teardownGraceSecondsOf(variant) * 1000).toISOString();
  return (currentCause()?.asOf ?? new Date().toISOString()) < graceEnd ? {} : { code: 130, endTime: graceEnd };
}

function standingOf({ virtual, untrusted, status }: BuildRow): string | undefined {
  if (virtual && status === 'SUCCESS') return 'Skipped execution of the virtual job';
  return untrusted && status === 'QUEUED' ? 'Waiting for approval, or for a runner that isolates builds' : undefined;
}

function parentBuildIdOf({ rule, parentBuildIds: ids }: BuildRow): BuildResource['parentBuildId'] {
  return ids.length > (rule === 'trigger' ? 1 : 0) ? ids.toSorted((a, b) => a - b) : ids[0];
}

function parentBuildsOf(row: BuildRow, group: RunGroup | undefined): BuildResource['parentBuilds'] {
  const parents = group && jobOf(group, row)?.parents;
  if (!parents?.length) return undefined;
  const byPipeline: NonNullable<BuildResource['parentBuilds']> = {};
  for (const { pipelineId, runId, job, buildId } of lineageOf(group as RunGroup, parents).values()) {
    const entry = (byPipeline[pipelineId] ??= { eventId: runId, jobs: {} });
    entry.eventId = Math.max(entry.eventId, runId);
    entry.jobs[job] = buildId;
  }
  return byPipeline;
}
