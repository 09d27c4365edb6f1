import { Module } from '@nestjs/common';
import type { ServiceDefinition } from '@pawl/service-kit';
import { BuildIdentityController } from './access/build-identity.controller';
import { PipelineAccess } from './access/pipeline-access';
import { RolesController } from './access/roles.controller';
import { rolesView } from './access/roles.view';
import { BadgesController } from './badges/badges.controller';
import { BuildLookup } from './builds/build-lookup';
import { BuildPresenter } from './builds/build-presenter';
import { BuildQueriesController } from './builds/build-queries.controller';
import { BuildUpdatesController } from './builds/build-updates.controller';
import { buildsView } from './builds/builds.view';
import { BuildSpecs } from './dispatch/build-specs';
import { BuildTokens } from './dispatch/build-tokens';
import { DispatchController } from './dispatch/dispatch.controller';
import { queuedBuilds } from './dispatch/queue-gauge';
import { Leases, leaseSeconds } from './dispatch/leases';
import { Listeners } from './listening/listeners';
import { listeningView } from './listening/listening.view';
import { JobsController } from './pipelines/jobs.controller';
import { PipelinePresenter } from './pipelines/pipeline-presenter';
import { PipelineSwitches } from './pipelines/pipeline-switches';
import { PipelineSummariesController } from './pipelines/pipeline-summaries.controller';
import { PipelinesController } from './pipelines/pipelines.controller';
import { pipelinesView } from './pipelines/pipelines.view';
import { Plans } from './pipelines/plans';
import { Repositories } from './pipelines/repositories';
import { PlanningController } from './runs/planning.controller';
import { RunGroups } from './runs/run-groups';
import { RunPresenter } from './runs/run-presenter';
import { RunRequests } from './runs/run-requests';
import { RunsController } from './runs/runs.controller';
import { runsView } from './runs/runs.view';
import { BuildSecrets } from './secrets/build-secrets';
import { SecretValues, secretValuesMigration, secretValuesTable } from './secrets/secret-values';
import { Secrets } from './secrets/secrets';
import { SecretsController } from './secrets/secrets.controller';
import { secretsView } from './secrets/secrets.view';
import { sourceControl } from './source';
import { StepsController } from './steps/steps.controller';
import { stepsView } from './steps/steps.view';

@Module({
  controllers: [
    BadgesController,
    BuildIdentityController,
    BuildQueriesController,
    BuildUpdatesController,
    DispatchController,
    JobsController,
    PipelinesController,
    PipelineSummariesController,
    PlanningController,
    RolesController,
    RunsController,
    SecretsController,
    ...sourceControl.controllers,
    StepsController,
  ],
  providers: [
    BuildLookup,
    BuildPresenter,
    BuildSecrets,
    BuildSpecs,
    BuildTokens,
    ...sourceControl.providers,
    Leases,
    Listeners,
    PipelineAccess,
    PipelinePresenter,
    PipelineSwitches,
    Plans,
    Repositories,
    RunGroups,
    RunPresenter,
    RunRequests,
    Secrets,
    SecretValues,
  ],
})
class WorkflowModule {}

export const workflowService: ServiceDefinition = {
  name: 'workflow',
  module: WorkflowModule,
  views: [
    ...sourceControl.views,
    buildsView,
    listeningView,
    pipelinesView,
    rolesView,
    runsView,
    secretsView,
    stepsView,
  ],
  tables: [...sourceControl.tables, secretValuesTable],
  migrations: [...sourceControl.migrations, secretValuesMigration],
  gauges: [queuedBuilds],
  counters: ['build', 'job', 'pipeline', 'run', 'secret'],
  settings: [...sourceControl.settings, leaseSeconds],
};
