import type { Commit, RunEvent } from '@pawl/contracts';
import { defineTable } from '@pawl/database';
import { defineView } from '@pawl/event-store';

export interface RunRow {
  id: number;
  pipelineId: number;
  parentRunId?: number;
  prNumber?: number;
  creator: string;
  /** The digest of a list, a document of the config-parser service. */
  changedFiles?: string;
  /** The digest of the metadata given at the start, a document of the workflow service. */
  given?: string;
  commit?: Commit;
}

export const runsTable = defineTable<RunRow>({
  name: 'runs',
  key: ['id'],
  columns: {
    id: 'integer',
    pipelineId: 'integer',
    parentRunId: 'integer',
    prNumber: 'integer',
    creator: 'text',
    changedFiles: 'text',
    given: 'text',
    commit: 'json',
  },
});

export const runsView = defineView<RunEvent>({
  name: 'runs',
  source: 'workflow',
  tables: [runsTable],
  on: {
    RunRequested: ({ runId, pipelineId, parentRunId, pullRequest, creator, meta }, tables) =>
      tables
        .table(runsTable)
        .insert({ id: runId, pipelineId, parentRunId, prNumber: pullRequest?.number, creator, given: meta }),
    RunPlanned: ({ runId, commit, changedFiles }, tables) =>
      tables.table(runsTable).update({ id: runId }, { commit, changedFiles }),
  },
});
