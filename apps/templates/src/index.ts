import { Module } from '@nestjs/common';
import type { ServiceDefinition } from '@pawl/service-kit';
import { JobTemplatesController } from './registry/job-templates.controller';
import { Registry } from './registry/registry';
import { templatesView } from './registry/templates.view';

@Module({ controllers: [JobTemplatesController], providers: [Registry] })
class TemplatesModule {}

export const templatesService: ServiceDefinition = {
  name: 'templates',
  module: TemplatesModule,
  views: [templatesView],
  counters: ['version', 'tag'],
};
