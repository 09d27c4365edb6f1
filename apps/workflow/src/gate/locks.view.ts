import type { GateVerdict, OfBuild, RunEvent } from '@pawl/contracts';
import { defineTable, type Tables } from '@pawl/database';
import { defineView } from '@pawl/event-store';
import { entriesOf, JOB_CLAIM, type LockEntry, NAMED_LOCK } from '@pawl/workflow-engine';

/** Who holds each lock and who waits for it. A row belongs to one build, and so to one stream. */
export const locksTable = defineTable<LockEntry>({
  name: 'locks',
  key: ['buildId', 'claim', 'name'],
  columns: {
    buildId: 'integer',
    claim: 'text',
    name: 'text',
    runId: 'integer',
    jobId: 'integer',
    state: 'text',
    takes: 'boolean',
    avoids: 'boolean',
    ticket: 'integer',
    until: 'integer',
  },
  indexes: [['name']],
});

async function enter(tables: Tables, build: OfBuild, claim: string, verdict: GateVerdict | undefined): Promise<void> {
  if (verdict) await tables.table(locksTable).insert(...entriesOf({ ...build, claim }, verdict));
}

export const locksView = defineView<RunEvent>({
  name: 'locks',
  tables: [locksTable],
  on: {
    BuildQueued: (build, tables) => enter(tables, build, JOB_CLAIM, build.gate),
    async GateDecided({ claim = JOB_CLAIM, verdict, ...build }, tables) {
      await tables.table(locksTable).delete({ buildId: build.buildId, claim });
      await enter(tables, build, claim, verdict);
    },
    LockReleased: ({ buildId, claim = JOB_CLAIM }, tables) =>
      tables.table(locksTable).delete({ buildId, claim, name: { startsWith: NAMED_LOCK } }),
    BuildFinished: ({ buildId }, tables) => tables.table(locksTable).delete({ buildId }),
  },
});
