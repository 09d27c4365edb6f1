import { Module } from '@nestjs/common';
import type { ServiceDefinition } from '@pawl/service-kit';
import { JobTemplatesController } from './job-templates/job-templates.controller';
import { changesController } from './lifecycle/changes.controller';
import { COUNTERS, Lifecycle } from './lifecycle/lifecycle';
import { Ownership } from './lifecycle/ownership';
import { PipelineTemplatesController } from './pipeline-templates/pipeline-templates.controller';
import { Registry } from './registry/registry';
import { RegistryController } from './registry/registry.controller';
import { registryView } from './registry/registry.view';
import { Usage } from './usage/usage';
import { plannedUsesView, usageView } from './usage/usage.view';

@Module({
  controllers: [
    changesController('job'),
    changesController('pipeline'),
    JobTemplatesController,
    PipelineTemplatesController,
    RegistryController,
  ],
  providers: [Lifecycle, Ownership, Registry, Usage],
})
class TemplatesModule {}

export const templatesService: ServiceDefinition = {
  name: 'templates',
  module: TemplatesModule,
  views: [registryView, usageView, plannedUsesView],
  counters: COUNTERS,
};
