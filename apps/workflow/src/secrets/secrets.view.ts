import type { SecretEvent, SecretResource } from '@pawl/contracts';
import { defineTable } from '@pawl/database';
import { defineView } from '@pawl/event-store';

export type SecretRow = Omit<SecretResource, 'value'>;

export const secretsTable = defineTable<SecretRow>({
  name: 'secrets',
  key: ['id'],
  columns: { id: 'integer', pipelineId: 'integer', name: 'text', allowInPR: 'boolean' },
  indexes: [['pipelineId', 'name']],
});

export const secretsView = defineView<SecretEvent>({
  name: 'secrets',
  tables: [secretsTable],
  on: {
    SecretCreated: ({ secretId: id, pipelineId, name, allowInPR }, tables) =>
      tables.table(secretsTable).insert({ id, pipelineId, name, allowInPR }),
    SecretExposureChanged: ({ secretId: id, allowInPR }, tables) =>
      tables.table(secretsTable).update({ id }, { allowInPR }),
    SecretDeleted: ({ secretId: id }, tables) => tables.table(secretsTable).delete({ id }),
  },
});
