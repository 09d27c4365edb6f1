import type { Commit, RunEvent, RunRequested, RunStatus } from '@pawl/contracts';
import { defineTable } from '@pawl/database';
import { defineView } from '@pawl/event-store';

export interface RunRow {
  id: number;
  groupId: number;
  pipelineId: number;
  request: RunRequested;
  prNumber?: number;
  deliveryId?: string;
  createTime: string;
  status: RunStatus;
  statusMessage?: string;
  commit?: Commit;
  plan?: string;
  diagnostics?: string;
}

export const runsTable = defineTable<RunRow>({
  name: 'runs',
  key: ['id'],
  columns: {
    id: 'integer',
    groupId: 'integer',
    pipelineId: 'integer',
    request: 'json',
    prNumber: 'integer',
    deliveryId: 'text',
    createTime: 'text',
    status: 'text',
    statusMessage: 'text',
    commit: 'json',
    plan: 'text',
    diagnostics: 'text',
  },
  indexes: [
    ['pipelineId', 'id'],
    ['pipelineId', 'deliveryId'],
  ],
});

export const runsView = defineView<RunEvent>({
  name: 'runs',
  tables: [runsTable],
  on: {
    RunRequested: (request, tables, { time }) =>
      tables
        .table(runsTable)
        .insert({
          ...request,
          id: request.runId,
          request,
          prNumber: request.pullRequest?.number,
          createTime: time,
          status: 'CREATED',
        }),
    RunPlanned: ({ runId, plan, commit }, tables) => tables.table(runsTable).update({ id: runId }, { plan, commit }),
    RunRejected: ({ runId, commit, reason, diagnostics }, tables) =>
      tables.table(runsTable).update({ id: runId }, { commit, statusMessage: reason, diagnostics }),
    BuildStarted: ({ runId }, tables) =>
      tables.table(runsTable).update({ id: runId, status: 'CREATED' }, { status: 'IN_PROGRESS' }),
    RunFinished: ({ runId, status }, tables) => tables.table(runsTable).update({ id: runId }, { status }),
  },
});
