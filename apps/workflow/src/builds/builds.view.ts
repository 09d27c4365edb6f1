import type { BuildStatus, GateVerdict, OfBuild, RunEvent, StartRule, StoredEvent } from '@pawl/contracts';
import { defineTable } from '@pawl/database';
import { defineView } from '@pawl/event-store';
import { describeWait } from '@pawl/workflow-engine';

export interface BuildRow {
  id: number;
  groupId: number;
  runId: number;
  pipelineId: number;
  jobId: number;
  job: string;
  variant: number;
  rule?: StartRule;
  virtual?: boolean;
  /** In the order in which they ended. */
  parentBuildIds: number[];
  status: BuildStatus;
  statusMessage?: string;
  statusMessageType?: string;
  /** What it waits for at the gate. */
  wait?: string;
  stats?: Record<string, unknown>;
  sourcePath?: string;
  runnerTags?: string[];
  /** It may not run on the host executor yet. */
  untrusted?: boolean;
  runner?: string;
  lease?: number;
  createTime: string;
  /** When it passed the gate. */
  queueTime?: string;
  startTime?: string;
  endTime?: string;
}

export const buildsTable = defineTable<BuildRow>({
  name: 'builds',
  key: ['id'],
  columns: {
    id: 'integer',
    groupId: 'integer',
    runId: 'integer',
    pipelineId: 'integer',
    jobId: 'integer',
    job: 'text',
    variant: 'integer',
    rule: 'text',
    virtual: 'boolean',
    parentBuildIds: 'json',
    status: 'text',
    statusMessage: 'text',
    statusMessageType: 'text',
    wait: 'text',
    stats: 'json',
    sourcePath: 'text',
    runnerTags: 'json',
    untrusted: 'boolean',
    runner: 'text',
    lease: 'integer',
    createTime: 'text',
    queueTime: 'text',
    startTime: 'text',
    endTime: 'text',
  },
  indexes: [
    ['runId', 'id'],
    ['jobId', 'id'],
    ['pipelineId', 'id'],
    ['status', 'queueTime', 'id'],
  ],
});

const STATUS_AT_GATE = { open: 'QUEUED', blocked: 'BLOCKED', frozen: 'FROZEN' } as const;

function atGate(verdict: GateVerdict | undefined, time: string): Pick<BuildRow, 'status' | 'wait' | 'queueTime'> {
  return { status: STATUS_AT_GATE[verdict?.state ?? 'open'], wait: verdict && describeWait(verdict), queueTime: time };
}

function newRow(build: OfBuild, { stream, time }: StoredEvent): BuildRow {
  const groupId = Number(stream.slice(stream.indexOf(':') + 1));
  return { variant: 0, ...build, id: build.buildId, groupId, parentBuildIds: [], status: 'CREATED', createTime: time };
}

export const buildsView = defineView<RunEvent>({
  name: 'builds',
  tables: [buildsTable],
  on: {
    JoinAwaited: (join, tables, event) => tables.table(buildsTable).insertNew(newRow(join, event)),
    JoinDropped: ({ buildId }, tables) => tables.table(buildsTable).delete({ id: buildId }),
    RunFinished: ({ runId }, tables) => tables.table(buildsTable).delete({ runId, queueTime: null }),
    RunApproved: ({ runId }, tables) => tables.table(buildsTable).update({ runId }, { untrusted: null }),
    BuildQueued: (queued, tables, event) =>
      tables.table(buildsTable).put(
        Object.assign(newRow(queued, event), atGate(queued.gate, event.time), {
          parentBuildIds: queued.parents.map(({ buildId }) => buildId),
        }),
      ),
    async GateDecided({ buildId, claim, verdict }, tables, { time }) {
      const { wait = null, ...changes } = atGate(verdict, time);
      if (claim === undefined) await tables.table(buildsTable).update({ id: buildId }, { ...changes, wait });
    },
    BuildStarted: ({ buildId, runner, lease }, tables, { time }) =>
      tables.table(buildsTable).update({ id: buildId }, { status: 'RUNNING', runner, lease, startTime: time }),
    BuildMarkedUnstable: ({ buildId }, tables) =>
      tables.table(buildsTable).update({ id: buildId }, { status: 'UNSTABLE' }),
    async BuildAnnotated({ buildId: id, status, message, messageType, stats }, tables) {
      const builds = tables.table(buildsTable);
      const merged = stats && { ...(await builds.findOne({ id }))?.stats, ...stats };
      await builds.update({ id }, { status, statusMessage: message, statusMessageType: messageType, stats: merged });
    },
    BuildFinished: ({ buildId, status, message }, tables, { time }) =>
      tables.table(buildsTable).update({ id: buildId }, { status, statusMessage: message, wait: null, endTime: time }),
  },
});
