import type { OfTemplate, PipelineEvent } from '@pawl/contracts';
import { defineTable } from '@pawl/database';
import { defineView } from '@pawl/event-store';

export interface ConsumerRow extends OfTemplate {
  pipelineId: number;
  sha: string;
  /** The digest of the pipeline's file at that commit. */
  source: string;
}

/** For each template, the pipelines whose last good file uses it. */
export const consumersTable = defineTable<ConsumerRow>({
  name: 'consumers',
  key: ['kind', 'name', 'pipelineId'],
  columns: { kind: 'text', name: 'text', pipelineId: 'integer', sha: 'text', source: 'text' },
  indexes: [['pipelineId']],
});

export const consumersView = defineView<PipelineEvent>({
  name: 'consumers',
  source: 'workflow',
  tables: [consumersTable],
  on: {
    async PipelineSynced({ pipelineId, sha, source, templates }, tables) {
      const consumers = tables.table(consumersTable);
      await consumers.delete({ pipelineId });
      await consumers.insertNew(...templates.map(({ kind, name }) => ({ kind, name, pipelineId, sha, source })));
    },
    PipelineDeleted: ({ pipelineId }, tables) => tables.table(consumersTable).delete({ pipelineId }),
  },
});
