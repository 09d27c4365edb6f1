import { Controller } from '@nestjs/common';
import { buildApi as api, type ResponseOf } from '@pawl/contracts';
import { Database } from '@pawl/database';
import { Handles, type Input } from '@pawl/service-kit';
import { RunLookup } from '../runs/run-lookup';
import { BuildLookup } from './build-lookup';
import { BuildPresenter } from './build-presenter';
import { buildsTable } from './builds.view';

type Metrics = ResponseOf<typeof api.metrics>;

const secondsBetween = (from?: string, to?: string): number | null =>
  from === undefined || to === undefined ? null : Math.round((Date.parse(to) - Date.parse(from)) / 1000);

function isWithin({ startTime, endTime }: Input<typeof api.metrics>['query'], time: string): boolean {
  const moment = new Date(time);
  return moment >= (startTime ?? moment) && moment <= (endTime ?? moment);
}

/** What Screwdriver calls the metrics of a run and of a build. */
@Controller()
export class DurationsController {
  constructor(
    private readonly database: Database,
    private readonly runs: RunLookup,
    private readonly builds: BuildLookup,
    private readonly presenter: BuildPresenter,
  ) {}

  @Handles(api.metricsOfRun)
  async ofRun({ caller, params, query }: Input<typeof api.metricsOfRun>): Promise<Metrics> {
    const run = await this.runs.require(caller, params.id, 'read');
    const rows = await this.database.table(buildsTable).find({ where: { runId: run.id }, orderBy: { id: 'asc' } });
    return rows
      .filter(({ createTime }) => isWithin(query, createTime))
      .map(({ id, jobId, createTime, status, startTime, endTime }) => ({
        ...{ id, jobId, eventId: run.id, createTime, status, sha: run.sha },
        duration: secondsBetween(startTime, endTime),
        queuedTime: secondsBetween(createTime, startTime),
      }));
  }

  @Handles(api.metrics)
  async ofBuild({ caller, params, query }: Input<typeof api.metrics>): Promise<Metrics> {
    const build = await this.builds.require(caller, params.id, 'read');
    const { createTime } = build.row;
    return (await this.presenter.steps(build))
      .filter(({ startTime = createTime }) => isWithin(query, startTime))
      .map(({ id, name, code, startTime, endTime }) => ({
        ...{ id, name, code, createTime },
        duration: secondsBetween(startTime, endTime),
      }));
  }
}
