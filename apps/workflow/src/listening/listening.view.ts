import type { ListeningChanged } from '@pawl/contracts';
import { defineTable } from '@pawl/database';
import { defineView } from '@pawl/event-store';

export const remoteListenersTable = defineTable<{ pipelineId: number; job: string; listenerId: number }>({
  name: 'remote_listeners',
  key: ['pipelineId', 'job', 'listenerId'],
  columns: { pipelineId: 'integer', job: 'text', listenerId: 'integer' },
  indexes: [['listenerId']],
});

export interface SubscriptionRow {
  pipelineId: number;
  position: number;
  repository: string;
  url: string;
  branch?: string;
  /** Such as `~commit` and `~pr`. */
  triggers: string[];
}

export const subscriptionsTable = defineTable<SubscriptionRow>({
  name: 'subscriptions',
  key: ['pipelineId', 'position'],
  columns: {
    pipelineId: 'integer',
    position: 'integer',
    repository: 'text',
    url: 'text',
    branch: 'text',
    triggers: 'json',
  },
  indexes: [['repository']],
});

export const listeningView = defineView<ListeningChanged>({
  name: 'listening',
  tables: [remoteListenersTable, subscriptionsTable],
  on: {
    async ListeningChanged({ pipelineId, remotes, subscriptions }, tables) {
      await tables.table(remoteListenersTable).delete({ listenerId: pipelineId });
      await tables.table(remoteListenersTable).insert(...remotes.map((job) => ({ ...job, listenerId: pipelineId })));
      await tables.table(subscriptionsTable).delete({ pipelineId });
      await tables
        .table(subscriptionsTable)
        .insert(...subscriptions.map((subscription, position) => ({ ...subscription, pipelineId, position })));
    },
  },
});
