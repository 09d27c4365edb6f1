import { Controller } from '@nestjs/common';
import { badgeApi as api, type BuildStatus, type Principal } from '@pawl/contracts';
import { Database } from '@pawl/database';
import { Handles, type Input } from '@pawl/service-kit';
import type { FastifyReply } from 'fastify';
import { PipelineAccess } from '../access/pipeline-access';
import { buildsTable } from '../builds/builds.view';
import { jobsTable, type PipelineRow, pipelinesTable } from '../pipelines/pipelines.view';
import { runsTable } from '../runs/runs.view';
import { badgeSvg } from './badge-svg';

const GREY = '#6b7280';
const RED = '#c62828';
const BLUE = '#1565c0';
const RUNS_SEARCHED = 20;

/** The worst first: it gives a pipeline's badge its colour. */
const COLOURS = new Map<BuildStatus, string>([
  ['FAILURE', RED],
  ['ABORTED', RED],
  ['UNSTABLE', '#a16207'],
  ['RUNNING', BLUE],
  ['QUEUED', BLUE],
  ['BLOCKED', BLUE],
  ['FROZEN', BLUE],
  ['SUCCESS', '#2e7d32'],
]);

/** A badge is always an image. One of a pipeline that the caller may not see looks like one that does not exist. */
@Controller()
export class BadgesController {
  constructor(
    private readonly database: Database,
    private readonly access: PipelineAccess,
  ) {}

  @Handles(api.ofPipeline)
  async ofPipeline({ caller, params, reply }: Input<typeof api.ofPipeline>): Promise<string> {
    const pipeline = await this.visible(caller, params.id);
    const statuses = pipeline ? await this.latestResults(pipeline.id) : [];
    const counts = [...COLOURS]
      .map(([status, colour]) => ({ status, colour, count: statuses.filter((each) => each === status).length }))
      .filter(({ count }) => count > 0);
    if (!pipeline || !counts[0]) return draw(reply, 'pipeline', 'unknown');
    const summary = counts.map(({ count, status }) => `${count} ${status}`).reverse();
    return draw(reply, pipeline.name, summary.join(', '), counts[0].colour);
  }

  @Handles(api.ofJob)
  async ofJob({ caller, params: { id, jobName }, reply }: Input<typeof api.ofJob>): Promise<string> {
    const pipeline = await this.visible(caller, id);
    const job = pipeline && (await this.database.table(jobsTable).findOne({ pipelineId: id, name: jobName }));
    if (!pipeline || !job) return draw(reply, 'job', 'unknown');
    const subject = `${pipeline.name}:${jobName}`;
    if (job.disabled) return draw(reply, subject, 'disabled');
    const build = await this.database
      .table(buildsTable)
      .findOne({ jobId: job.id, status: { in: [...COLOURS.keys()] } }, { id: 'desc' });
    return draw(reply, subject, build?.status ?? 'unknown', build && COLOURS.get(build.status));
  }

  private async visible(caller: Principal, id: number): Promise<PipelineRow | undefined> {
    const pipeline = await this.database.table(pipelinesTable).findOne({ id });
    return pipeline?.private && !(await this.access.rolesIn(caller, [id])).has(id) ? undefined : pipeline;
  }

  /** The statuses in the last run, pull requests aside, in which a build has ended. */
  private async latestResults(pipelineId: number): Promise<BuildStatus[]> {
    const where = { pipelineId, prNumber: null, status: { not: 'SKIPPED' as const } };
    const runs = await this.database.table(runsTable).find({ where, orderBy: { id: 'desc' }, limit: RUNS_SEARCHED });
    for (const { id: runId } of runs) {
      const builds = await this.database.table(buildsTable).find({ where: { runId } });
      if (builds.some(({ endTime, status }) => endTime && COLOURS.has(status)))
        return builds.map(({ status }) => status);
    }
    return [];
  }
}

function draw(reply: FastifyReply, subject: string, status: string, colour = GREY): string {
  void reply.type('image/svg+xml; charset=utf-8').header('cache-control', 'no-cache, private');
  return badgeSvg(subject, status.toLowerCase(), colour);
}
