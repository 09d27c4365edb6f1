import type { RunEvent } from '@pawl/contracts';
import { defineTable } from '@pawl/database';
import { defineView } from '@pawl/event-store';

/** The commits whose file has ever failed to compile. */
export const rejectedCommitsTable = defineTable<{ pipelineId: number; sha: string }>({
  name: 'rejected_commits',
  key: ['pipelineId', 'sha'],
  columns: { pipelineId: 'integer', sha: 'text' },
});

export const rejectedCommitsView = defineView<RunEvent>({
  name: 'rejected-commits',
  source: 'workflow',
  tables: [rejectedCommitsTable],
  on: {
    async RunRejected({ pipelineId, commit }, tables) {
      if (commit) await tables.table(rejectedCommitsTable).insertNew({ pipelineId, sha: commit.sha });
    },
  },
});
