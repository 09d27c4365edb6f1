import { Module } from '@nestjs/common';
import type { ServiceDefinition } from '@pawl/service-kit';
import { Catalog } from './catalog/catalog';
import { catalogView } from './catalog/catalog.view';
import { consumersView } from './impact/consumers.view';
import { ImpactController } from './impact/impact.controller';
import { FilesController } from './planning/files.controller';
import { PlanningController } from './planning/planning.controller';
import { RepositoryCompiler } from './planning/repository-compiler';
import { Snapshots } from './planning/snapshots';
import { ReplayController } from './replay/replay.controller';
import { InspectionController } from './validator/inspection.controller';
import { ValidatorController } from './validator/validator.controller';

@Module({
  controllers: [
    FilesController,
    PlanningController,
    ValidatorController,
    InspectionController,
    ImpactController,
    ReplayController,
  ],
  providers: [Catalog, RepositoryCompiler, Snapshots],
})
class ConfigParserModule {}

export const configParserService: ServiceDefinition = {
  name: 'config-parser',
  module: ConfigParserModule,
  views: [catalogView, consumersView],
};
