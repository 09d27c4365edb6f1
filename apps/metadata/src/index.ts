import { Module } from '@nestjs/common';
import { defineMigration } from '@pawl/database';
import type { ServiceDefinition } from '@pawl/service-kit';
import { ArtifactDownloadsController } from './artifacts/artifact-downloads.controller';
import { Artifacts } from './artifacts/artifacts';
import { ArtifactsController } from './artifacts/artifacts.controller';
import { Retention } from './blobs/retention';
import { shelvedBlobsTable, Shelves } from './blobs/shelves';
import { CachesController } from './caches/caches.controller';
import { ItemsController } from './items/items.controller';
import { logChunksTable, Logs } from './logs/logs';
import { LogsController } from './logs/logs.controller';
import { HandOverController } from './meta/hand-over.controller';
import { HistoryController } from './meta/history.controller';
import { MetaController } from './meta/meta.controller';
import { RunRecords } from './records/run-records';
import { runsView } from './records/runs.view';
import { RunDataController } from './run-data/run-data.controller';
import { limits, retentions } from './settings';

@Module({
  controllers: [
    ArtifactDownloadsController,
    ArtifactsController,
    CachesController,
    HandOverController,
    HistoryController,
    ItemsController,
    LogsController,
    MetaController,
    RunDataController,
  ],
  providers: [Artifacts, Logs, Retention, RunRecords, Shelves],
})
class MetadataModule {}

export const metadataService: ServiceDefinition = {
  name: 'metadata',
  module: MetadataModule,
  views: [runsView],
  tables: [logChunksTable, shelvedBlobsTable],
  migrations: [defineMigration('0001-blobs', logChunksTable, shelvedBlobsTable)],
  settings: [...Object.values(limits), ...Object.values(retentions)],
};
