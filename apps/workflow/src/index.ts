import { Module } from '@nestjs/common';
import type { ServiceDefinition } from '@pawl/service-kit';
import { PipelineAccess } from './access/pipeline-access';
import { BuildLookup } from './builds/build-lookup';
import { BuildPresenter } from './builds/build-presenter';
import { BuildQueriesController } from './builds/build-queries.controller';
import { BuildUpdatesController } from './builds/build-updates.controller';
import { buildsView } from './builds/builds.view';
import { BuildSpecs } from './dispatch/build-specs';
import { BuildTokens } from './dispatch/build-tokens';
import { DispatchController } from './dispatch/dispatch.controller';
import { Leases, leaseSeconds } from './dispatch/leases';
import { Listeners } from './listening/listeners';
import { listeningView } from './listening/listening.view';
import { JobsController } from './pipelines/jobs.controller';
import { PipelinesController } from './pipelines/pipelines.controller';
import { pipelinesView } from './pipelines/pipelines.view';
import { Plans } from './pipelines/plans';
import { PlanningController } from './runs/planning.controller';
import { RunGroups } from './runs/run-groups';
import { RunPresenter } from './runs/run-presenter';
import { RunRequests } from './runs/run-requests';
import { RunsController } from './runs/runs.controller';
import { runsView } from './runs/runs.view';
import { GitCredentials, gitCredentialsMigration, gitCredentialsTable } from './source/git-credentials';
import { SourceController } from './source/source.controller';
import { StepsController } from './steps/steps.controller';
import { stepsView } from './steps/steps.view';

@Module({
  controllers: [
    BuildQueriesController,
    BuildUpdatesController,
    DispatchController,
    JobsController,
    PipelinesController,
    PlanningController,
    RunsController,
    SourceController,
    StepsController,
  ],
  providers: [
    BuildLookup,
    BuildPresenter,
    BuildSpecs,
    BuildTokens,
    GitCredentials,
    Leases,
    Listeners,
    PipelineAccess,
    Plans,
    RunGroups,
    RunPresenter,
    RunRequests,
  ],
})
class WorkflowModule {}

export const workflowService: ServiceDefinition = {
  name: 'workflow',
  module: WorkflowModule,
  views: [buildsView, listeningView, pipelinesView, runsView, stepsView],
  tables: [gitCredentialsTable],
  migrations: [gitCredentialsMigration],
  counters: ['build', 'job', 'pipeline', 'run'],
  settings: [leaseSeconds],
};
