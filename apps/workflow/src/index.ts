import { Module } from '@nestjs/common';
import type { ServiceDefinition } from '@pawl/service-kit';
import { BuildIdentityController } from './access/build-identity.controller';
import { PipelineAccess } from './access/pipeline-access';
import { RolesController } from './access/roles.controller';
import { rolesView } from './access/roles.view';
import { auditControllers } from './audit';
import { BadgesController } from './badges/badges.controller';
import { BuildLookup } from './builds/build-lookup';
import { BuildPresenter } from './builds/build-presenter';
import { BuildQueriesController } from './builds/build-queries.controller';
import { BuildUpdatesController } from './builds/build-updates.controller';
import { buildsView } from './builds/builds.view';
import { DurationsController } from './builds/durations.controller';
import { ShownMeta } from './builds/shown-meta';
import { cnb } from './cnb';
import { BuildSpecs } from './dispatch/build-specs';
import { BuildTokens } from './dispatch/build-tokens';
import { DispatchController } from './dispatch/dispatch.controller';
import { heldBuilds, queuedBuilds } from './dispatch/queue-gauge';
import { Dispatcher } from './dispatch/dispatcher';
import { Leases, leaseSeconds } from './dispatch/leases';
import { RunnerSightings, runnersMigration, runnersTable } from './dispatch/runner-sightings';
import { GateAlarms } from './gate/gate-alarms';
import { GateController } from './gate/gate.controller';
import { locksView } from './gate/locks.view';
import { Listeners } from './listening/listeners';
import { listeningView } from './listening/listening.view';
import { NoticesController } from './notices/notices.controller';
import { OverviewController } from './overview/overview.controller';
import { JobsController } from './pipelines/jobs.controller';
import { PipelinePresenter } from './pipelines/pipeline-presenter';
import { PipelineSwitches } from './pipelines/pipeline-switches';
import { PipelineSummariesController } from './pipelines/pipeline-summaries.controller';
import { PipelinesController } from './pipelines/pipelines.controller';
import { pipelinesView } from './pipelines/pipelines.view';
import { Plans } from './pipelines/plans';
import { PullRequestsController } from './pipelines/pull-requests.controller';
import { Repositories } from './pipelines/repositories';
import { ManualStarts } from './runs/manual-starts';
import { PlanningController } from './runs/planning.controller';
import { RunGroups } from './runs/run-groups';
import { RunLookup } from './runs/run-lookup';
import { RunPlanner } from './runs/run-planner';
import { RunPresenter } from './runs/run-presenter';
import { RunQueriesController } from './runs/run-queries.controller';
import { RunRequests } from './runs/run-requests';
import { RunsController } from './runs/runs.controller';
import { runsView } from './runs/runs.view';
import { Scheduler } from './schedules/scheduler';
import { BuildSecrets } from './secrets/build-secrets';
import { SecretValues, secretValuesMigration, secretValuesTable } from './secrets/secret-values';
import { Secrets } from './secrets/secrets';
import { SecretsController } from './secrets/secrets.controller';
import { secretsView } from './secrets/secrets.view';
import { sourceControl } from './source';
import { StagesController } from './stages/stages.controller';
import { StepsController } from './steps/steps.controller';
import { stepsView } from './steps/steps.view';

@Module({
  controllers: [
    ...auditControllers,
    BadgesController,
    BuildIdentityController,
    BuildQueriesController,
    BuildUpdatesController,
    DispatchController,
    DurationsController,
    GateController,
    JobsController,
    NoticesController,
    OverviewController,
    PipelinesController,
    PipelineSummariesController,
    PlanningController,
    PullRequestsController,
    RolesController,
    RunQueriesController,
    RunsController,
    SecretsController,
    ...sourceControl.controllers,
    ...cnb.controllers,
    StagesController,
    StepsController,
  ],
  providers: [
    BuildLookup,
    BuildPresenter,
    BuildSecrets,
    BuildSpecs,
    BuildTokens,
    ...sourceControl.providers,
    ...cnb.providers,
    Dispatcher,
    GateAlarms,
    Leases,
    Listeners,
    ManualStarts,
    PipelineAccess,
    PipelinePresenter,
    PipelineSwitches,
    Plans,
    Repositories,
    RunGroups,
    RunLookup,
    RunnerSightings,
    RunPlanner,
    RunPresenter,
    RunRequests,
    Scheduler,
    Secrets,
    SecretValues,
    ShownMeta,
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
    locksView,
    pipelinesView,
    rolesView,
    runsView,
    secretsView,
    stepsView,
  ],
  tables: [...sourceControl.tables, ...cnb.tables, runnersTable, secretValuesTable],
  migrations: [...sourceControl.migrations, ...cnb.migrations, secretValuesMigration, runnersMigration],
  gauges: [queuedBuilds, heldBuilds],
  counters: ['build', 'job', 'pipeline', 'run', 'secret'],
  settings: [...sourceControl.settings, leaseSeconds],
};
