import type { Commit, RunEvent, RunRequested, RunStatus } from '@pawl/contracts';
import { defineTable, type Tables } from '@pawl/database';
import { defineView } from '@pawl/event-store';
import { proposalOf } from '@pawl/workflow-engine';

const SEARCHED_CHARACTERS = 200;

export interface RunRow {
  id: number;
  groupId: number;
  pipelineId: number;
  request: RunRequested;
  actor: string;
  creator: string;
  /** Only if the run builds the pull request's own code. */
  prNumber?: number;
  deliveryId?: string;
  createTime: string;
  status: RunStatus;
  statusMessage?: string;
  commit?: Commit;
  /** These three repeat parts of the commit, for searches. */
  sha?: string;
  message?: string;
  author?: string;
  plan?: string;
  changedFiles?: string;
  diagnostics?: string;
}

/** A run without what changes as it goes on. */
export type FixedRun = Omit<RunRow, 'status' | 'statusMessage'>;

export const runsTable = defineTable<RunRow>({
  name: 'runs',
  key: ['id'],
  columns: {
    id: 'integer',
    groupId: 'integer',
    pipelineId: 'integer',
    request: 'json',
    actor: 'text',
    creator: 'text',
    prNumber: 'integer',
    deliveryId: 'text',
    createTime: 'text',
    status: 'text',
    statusMessage: 'text',
    commit: 'json',
    sha: 'text',
    message: 'text',
    author: 'text',
    plan: 'text',
    changedFiles: 'text',
    diagnostics: 'text',
  },
  indexes: [
    ['pipelineId', 'id'],
    ['pipelineId', 'deliveryId'],
  ],
});

const atCommit = (commit?: Commit): Partial<RunRow> => ({
  commit,
  sha: commit?.sha,
  message: commit?.message.slice(0, SEARCHED_CHARACTERS),
  author: commit?.author.name,
});

const progress = ({ runId }: RunEvent, tables: Tables): Promise<number> =>
  tables.table(runsTable).update({ id: runId, status: 'CREATED' }, { status: 'IN_PROGRESS' });

export const runsView = defineView<RunEvent>({
  name: 'runs',
  tables: [runsTable],
  on: {
    RunRequested: (request, tables, { time, actor }) =>
      tables.table(runsTable).insert({
        ...request,
        id: request.runId,
        request,
        actor,
        prNumber: proposalOf(request)?.number,
        createTime: time,
        status: 'CREATED',
      }),
    RunPlanned: ({ runId, plan, commit, changedFiles }, tables) =>
      tables.table(runsTable).update({ id: runId }, { plan, changedFiles, ...atCommit(commit) }),
    RunRejected: ({ runId, commit, reason, diagnostics }, tables) =>
      tables.table(runsTable).update({ id: runId }, { ...atCommit(commit), statusMessage: reason, diagnostics }),
    TriggerChainCut: ({ runId, job, downstreamPipelineId, depth }, tables) =>
      tables.table(runsTable).update(
        { id: runId },
        {
          statusMessage: `${job} did not trigger pipeline ${downstreamPipelineId}: the chain of triggers was cut at depth ${depth}.`,
        },
      ),
    BuildStarted: progress,
    BuildFinished: progress,
    RunFinished: ({ runId, status, message }, tables) =>
      tables.table(runsTable).update({ id: runId }, { status, statusMessage: message }),
    RunResumed: ({ runId }, tables) =>
      tables.table(runsTable).update({ id: runId }, { status: 'IN_PROGRESS', statusMessage: null }),
  },
});
