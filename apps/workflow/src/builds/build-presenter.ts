import { Injectable } from '@nestjs/common';
import { type BuildResource, metadataCalls, type StepResource, stepsOf } from '@pawl/contracts';
import { Database } from '@pawl/database';
import { Peers } from '@pawl/service-kit';
import { stepsTable } from '../steps/steps.view';
import type { Build } from './build-lookup';

@Injectable()
export class BuildPresenter {
  constructor(
    private readonly database: Database,
    private readonly peers: Peers,
  ) {}

  async one(build: Build): Promise<BuildResource> {
    return (await this.many([build], true))[0] as BuildResource;
  }

  async many(builds: Build[], withSteps: boolean): Promise<BuildResource[]> {
    const metas = await this.peers.call(
      metadataCalls.read,
      builds.map(({ row }) => ({ runId: row.runId, buildId: row.id })),
    );
    const steps = withSteps ? await Promise.all(builds.map((build) => this.steps(build))) : [];
    return builds.map(({ row, run, variant }, index) => ({
      id: row.id,
      eventId: row.runId,
      jobId: row.jobId,
      jobName: row.job,
      number: Date.parse(row.createTime),
      container: variant.image,
      environment: [
        { SD_VERSION: '4' },
        ...Object.entries(variant.environment).map(([name, value]) => ({ [name]: value })),
      ],
      cause: run.request.causeMessage,
      sha: run.commit.sha,
      parentBuildId: row.parentBuildIds.length > 0 ? row.parentBuildIds : undefined,
      createTime: row.createTime,
      startTime: row.startTime,
      endTime: row.endTime,
      meta: metas[index] ?? {},
      status: row.status,
      statusMessage: row.statusMessage,
      stats: { hostname: row.runner },
      steps: steps[index],
    }));
  }

  async steps({ row, variant }: Build): Promise<StepResource[]> {
    const reported = await this.database.table(stepsTable).find({ where: { buildId: row.id } });
    return stepsOf(variant).map((step, index) => {
      const report = reported.find(({ name }) => name === step.name);
      // As in Screwdriver, a step that was open when its build ended counts as interrupted.
      const interrupted = report && !report.endTime && row.endTime ? { code: 130, endTime: row.endTime } : undefined;
      return { id: index + 1, buildId: row.id, ...step, ...report, ...interrupted };
    });
  }
}
