import { Module } from '@nestjs/common';
import type { ServiceDefinition } from '@pawl/service-kit';
import { LogsController } from './logs/logs.controller';
import { MetaController } from './meta/meta.controller';

@Module({ controllers: [LogsController, MetaController] })
class MetadataModule {}

export const metadataService: ServiceDefinition = { name: 'metadata', module: MetadataModule };
