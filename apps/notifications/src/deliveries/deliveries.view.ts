import type { DeliveryEvent, DeliveryRequested, DeliveryState } from '@pawl/contracts';
import { defineTable, type Tables } from '@pawl/database';
import { defineView } from '@pawl/event-store';

export interface DeliveryRow extends Omit<DeliveryRequested, 'type' | 'deliveryId'> {
  id: number;
  state: DeliveryState;
  attempts: number;
  error?: string;
  receipt?: string;
  retryAt?: number;
  createTime: string;
  updateTime: string;
}

export const deliveriesTable = defineTable<DeliveryRow>({
  name: 'deliveries',
  key: ['id'],
  columns: {
    id: 'integer',
    pipelineId: 'integer',
    runId: 'integer',
    buildId: 'integer',
    channel: 'text',
    receiver: 'text',
    target: 'text',
    subject: 'text',
    content: 'text',
    position: 'integer',
    topic: 'text',
    state: 'text',
    attempts: 'integer',
    error: 'text',
    receipt: 'text',
    retryAt: 'integer',
    createTime: 'text',
    updateTime: 'text',
  },
  indexes: [['pipelineId', 'id'], ['state', 'id'], ['topic', 'position'], ['position']],
});

async function attemptsOf(id: number, tables: Tables): Promise<number> {
  return (await tables.table(deliveriesTable).findOne({ id }))?.attempts ?? 0;
}

export const deliveriesView = defineView<DeliveryEvent>({
  name: 'deliveries',
  tables: [deliveriesTable],
  on: {
    DeliveryRequested: (request, tables, { time }) =>
      tables.table(deliveriesTable).insert({
        ...request,
        id: request.deliveryId,
        state: 'pending',
        attempts: 0,
        createTime: time,
        updateTime: time,
      }),
    async DeliveryAttemptFailed({ deliveryId: id, error, retryAt = null }, tables, { time }) {
      const attempts = (await attemptsOf(id, tables)) + 1;
      const state = retryAt === null ? 'failed' : 'pending';
      await tables.table(deliveriesTable).update({ id }, { state, attempts, error, retryAt, updateTime: time });
    },
    async DeliverySucceeded({ deliveryId: id, receipt }, tables, { time }) {
      const attempts = (await attemptsOf(id, tables)) + 1;
      await tables
        .table(deliveriesTable)
        .update({ id }, { state: 'delivered', attempts, receipt, error: null, retryAt: null, updateTime: time });
    },
    DeliverySuperseded: ({ deliveryId: id }, tables, { time }) =>
      tables.table(deliveriesTable).update({ id }, { state: 'superseded', retryAt: null, updateTime: time }),
    RedeliveryRequested: ({ deliveryId: id }, tables, { time }) =>
      tables.table(deliveriesTable).update({ id }, { state: 'pending', retryAt: null, updateTime: time }),
  },
});
