import type { HostEventHandled } from '@pawl/contracts';
import { defineTable } from '@pawl/database';
import { defineView } from '@pawl/event-store';

export interface HostEventRow extends Omit<HostEventHandled, 'type'> {
  time: string;
}

export const hostEventsTable = defineTable<HostEventRow>({
  name: 'host_events',
  key: ['pipelineId', 'deliveryId'],
  columns: {
    pipelineId: 'integer',
    deliveryId: 'text',
    time: 'text',
    summary: 'text',
    hostEvent: 'text',
    prNumber: 'integer',
    runIds: 'json',
    reason: 'text',
  },
  indexes: [
    ['pipelineId', 'time'],
    ['pipelineId', 'prNumber', 'time'],
  ],
});

export const hostEventsView = defineView<HostEventHandled>({
  name: 'host-events',
  tables: [hostEventsTable],
  on: { HostEventHandled: (handled, tables, { time }) => tables.table(hostEventsTable).insert({ ...handled, time }) },
});
