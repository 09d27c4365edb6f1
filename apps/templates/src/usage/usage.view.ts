import type { ConfigParserEvent, OfTemplate, PipelineEvent, RunEvent } from '@pawl/contracts';
import { defineTable } from '@pawl/database';
import { defineView } from '@pawl/event-store';

export interface UseRow extends OfTemplate {
  pipelineId: number;
  /** The use's place in the plan's list. */
  position: number;
  version: string;
  requested: string;
  jobs: string[];
}

/** What the heads of the pipelines' branches use. */
export const usesTable = defineTable<UseRow>({
  name: 'uses',
  key: ['pipelineId', 'position'],
  columns: {
    pipelineId: 'integer',
    position: 'integer',
    kind: 'text',
    name: 'text',
    version: 'text',
    requested: 'text',
    jobs: 'json',
  },
  indexes: [['kind', 'name', 'version']],
});

/** A job of a plan. It ties the builds, which workflow reports, to the versions, which config-parser reports. */
const plannedJob = (plan: string, job: string): string => `${plan}/${job}`;

export const plannedUsesTable = defineTable<OfTemplate & { version: string; plannedJob: string }>({
  name: 'planned_uses',
  key: ['kind', 'name', 'version', 'plannedJob'],
  columns: { kind: 'text', name: 'text', version: 'text', plannedJob: 'text' },
});

const runPlansTable = defineTable<{ runId: number; plan: string }>({
  name: 'run_plans',
  key: ['runId'],
  columns: { runId: 'integer', plan: 'text' },
});

export const buildsTable = defineTable<{ buildId: number; plannedJob: string; time: string }>({
  name: 'builds',
  key: ['buildId'],
  columns: { buildId: 'integer', plannedJob: 'text', time: 'text' },
  indexes: [['plannedJob', 'time']],
});

export const plannedUsesView = defineView<ConfigParserEvent>({
  name: 'planned-uses',
  source: 'config-parser',
  tables: [plannedUsesTable],
  on: {
    PlanCompiled: ({ plan, templates }, tables) =>
      tables
        .table(plannedUsesTable)
        .insertNew(
          ...templates.flatMap((use) => use.jobs.map((job) => ({ ...use, plannedJob: plannedJob(plan, job) }))),
        ),
  },
});

export const usageView = defineView<PipelineEvent | RunEvent>({
  name: 'usage',
  source: 'workflow',
  tables: [usesTable, runPlansTable, buildsTable],
  on: {
    async PipelineSynced({ pipelineId, templates }, tables) {
      await tables.table(usesTable).delete({ pipelineId });
      await tables.table(usesTable).insert(...templates.map((use, position) => ({ ...use, pipelineId, position })));
    },
    PipelineDeleted: ({ pipelineId }, tables) => tables.table(usesTable).delete({ pipelineId }),
    RunPlanned: (planned, tables) => tables.table(runPlansTable).put(planned),
    async BuildQueued({ runId, buildId, job }, tables, { time }) {
      const run = await tables.table(runPlansTable).findOne({ runId });
      if (run) await tables.table(buildsTable).insertNew({ buildId, plannedJob: plannedJob(run.plan, job), time });
    },
  },
});
