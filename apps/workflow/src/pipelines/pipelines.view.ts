import type { PipelineEvent, Repository } from '@pawl/contracts';
import { defineTable } from '@pawl/database';
import { defineView } from '@pawl/event-store';

export interface PipelineRow {
  id: number;
  name: string;
  scmUri: string;
  repository: Repository;
  admin: string;
  createTime: string;
  /** The digest of the plan at the head of the branch. */
  plan?: string;
}

export const pipelinesTable = defineTable<PipelineRow>({
  name: 'pipelines',
  key: ['id'],
  columns: {
    id: 'integer',
    name: 'text',
    scmUri: 'text',
    repository: 'json',
    admin: 'text',
    createTime: 'text',
    plan: 'text',
  },
  indexes: [['scmUri'], ['name']],
});

export interface JobRow {
  id: number;
  pipelineId: number;
  name: string;
  archived: boolean;
  /** The last head that had the job. */
  sha?: string;
  plan?: string;
}

export const jobsTable = defineTable<JobRow>({
  name: 'jobs',
  key: ['id'],
  columns: { id: 'integer', pipelineId: 'integer', name: 'text', archived: 'boolean', sha: 'text', plan: 'text' },
  indexes: [['pipelineId', 'name']],
});

export function scmUriOf({ url, branch, rootDir }: Repository): string {
  return `${url.replace(/(\.git)?\/?$/, '')}#${branch}${rootDir ? `:${rootDir}` : ''}`;
}

export const pipelinesView = defineView<PipelineEvent>({
  name: 'pipelines',
  tables: [pipelinesTable, jobsTable],
  on: {
    PipelineCreated: ({ pipelineId: id, name, repository, admin }, tables, { time }) =>
      tables
        .table(pipelinesTable)
        .insert({ id, name, scmUri: scmUriOf(repository), repository, admin, createTime: time }),
    JobsRegistered: ({ pipelineId, jobs }, tables) =>
      tables.table(jobsTable).insert(...jobs.map((job) => ({ ...job, pipelineId, archived: true }))),
    async PipelineSynced({ pipelineId, sha, plan, jobIds }, tables) {
      await tables.table(pipelinesTable).update({ id: pipelineId }, { plan });
      await tables.table(jobsTable).update({ pipelineId, archived: false }, { archived: true });
      await tables.table(jobsTable).update({ id: { in: jobIds } }, { archived: false, sha, plan });
    },
    async PipelineDeleted({ pipelineId }, tables) {
      await tables.table(pipelinesTable).delete({ id: pipelineId });
      await tables.table(jobsTable).delete({ pipelineId });
    },
  },
});
