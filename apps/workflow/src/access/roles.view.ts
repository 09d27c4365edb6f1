import type { PipelineEvent, RoleGranted } from '@pawl/contracts';
import { defineTable } from '@pawl/database';
import { defineView } from '@pawl/event-store';

export type RoleRow = Omit<RoleGranted, 'type'>;

export const rolesTable = defineTable<RoleRow>({
  name: 'roles',
  key: ['pipelineId', 'username'],
  columns: { pipelineId: 'integer', username: 'text', userId: 'integer', role: 'text' },
  indexes: [['username']],
});

export const rolesView = defineView<PipelineEvent>({
  name: 'roles',
  tables: [rolesTable],
  on: {
    RoleGranted: (grant, tables) => tables.table(rolesTable).put(grant),
    RoleRevoked: ({ pipelineId, username }, tables) => tables.table(rolesTable).delete({ pipelineId, username }),
    PipelineDeleted: ({ pipelineId }, tables) => tables.table(rolesTable).delete({ pipelineId }),
  },
});
