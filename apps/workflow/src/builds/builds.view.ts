import type { BuildStatus, RunEvent } from '@pawl/contracts';
import { defineTable } from '@pawl/database';
import { defineView } from '@pawl/event-store';

export interface BuildRow {
  id: number;
  runId: number;
  pipelineId: number;
  jobId: number;
  job: string;
  variant: number;
  parentBuildIds: number[];
  status: BuildStatus;
  statusMessage?: string;
  sourcePath?: string;
  runner?: string;
  createTime: string;
  startTime?: string;
  endTime?: string;
}

export const buildsTable = defineTable<BuildRow>({
  name: 'builds',
  key: ['id'],
  columns: {
    id: 'integer',
    runId: 'integer',
    pipelineId: 'integer',
    jobId: 'integer',
    job: 'text',
    variant: 'integer',
    parentBuildIds: 'json',
    status: 'text',
    statusMessage: 'text',
    sourcePath: 'text',
    runner: 'text',
    createTime: 'text',
    startTime: 'text',
    endTime: 'text',
  },
  indexes: [
    ['runId', 'id'],
    ['jobId', 'id'],
    ['pipelineId', 'id'],
    ['status', 'id'],
  ],
});

export const buildsView = defineView<RunEvent>({
  name: 'builds',
  tables: [buildsTable],
  on: {
    BuildQueued: (queued, tables, { time }) =>
      tables.table(buildsTable).insert({
        ...queued,
        id: queued.buildId,
        parentBuildIds: queued.parents.map(({ buildId }) => buildId),
        status: 'QUEUED',
        createTime: time,
      }),
    BuildStarted: ({ buildId, runner }, tables, { time }) =>
      tables.table(buildsTable).update({ id: buildId }, { status: 'RUNNING', runner, startTime: time }),
    BuildMarkedUnstable: ({ buildId }, tables) =>
      tables.table(buildsTable).update({ id: buildId }, { status: 'UNSTABLE' }),
    BuildFinished: ({ buildId, status, message }, tables, { time }) =>
      tables.table(buildsTable).update({ id: buildId }, { status, statusMessage: message, endTime: time }),
  },
});
