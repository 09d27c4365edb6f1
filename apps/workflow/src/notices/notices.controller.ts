import { Controller } from '@nestjs/common';
import { type BuildFacts, found, noticeCalls, type RunFacts } from '@pawl/contracts';
import { Database } from '@pawl/database';
import { repositoryName } from '@pawl/scm';
import { Answers } from '@pawl/service-kit';
import { type Build, BuildLookup } from '../builds/build-lookup';
import { BuildPresenter } from '../builds/build-presenter';
import { buildsTable } from '../builds/builds.view';
import { pipelinesTable } from '../pipelines/pipelines.view';
import { Plans } from '../pipelines/plans';
import { runsTable } from '../runs/runs.view';

@Controller()
export class NoticesController {
  constructor(
    private readonly database: Database,
    private readonly builds: BuildLookup,
    private readonly presenter: BuildPresenter,
    private readonly plans: Plans,
  ) {}

  @Answers(noticeCalls.facts)
  async facts({ runId, buildId }: { runId: number; buildId?: number }): Promise<{ run: RunFacts; build?: BuildFacts }> {
    const build = buildId === undefined ? undefined : await this.builds.get(buildId);
    const { request, commit } =
      build?.run ?? found(await this.database.table(runsTable).findOne({ id: runId }), 'Event does not exist');
    const { pipelineId, repository, pullRequest, causeMessage } = request;
    return {
      run: {
        runId,
        pipelineId,
        pipelineName: repositoryName(repository.url).name,
        repository,
        commit,
        pullRequest,
        causeMessage,
      },
      build: build && (await this.factsOf(build)),
    };
  }

  private async factsOf(build: Build): Promise<BuildFacts> {
    const { id, job, jobId, variant, status } = build.row;
    const previous =
      status === 'SUCCESS'
        ? await this.database
            .table(buildsTable)
            .findOne({ jobId, variant, id: { lt: id }, status: { in: ['SUCCESS', 'FAILURE'] } }, { id: 'desc' })
        : undefined;
    const failed = status === 'FAILURE' ? (await this.presenter.steps(build)).find(({ code }) => code) : undefined;
    const variants = (await this.plans.get(build.run.plan)).jobs.find(({ name }) => name === job)?.variants ?? [];
    return {
      buildId: id,
      job,
      variant: variants.length > 1 ? variant + 1 : undefined,
      followsFailure: previous?.status === 'FAILURE',
      failedStep: failed && { name: failed.name, code: failed.code ?? 0 },
      settings: build.run.request.pullRequest?.fromFork ? await this.settingsAtHead(build) : build.variant.settings,
    };
  }

  private async settingsAtHead({ row }: Build): Promise<Record<string, unknown>> {
    const digest = (await this.database.table(pipelinesTable).findOne({ id: row.pipelineId }))?.plan;
    const plan = digest === undefined ? undefined : await this.plans.get(digest);
    return plan?.jobs.find(({ name }) => name === row.job)?.variants[0].settings ?? {};
  }
}
