import type { PipelineEvent, PullRequestSummary, Repository, StateChange } from '@pawl/contracts';
import { defineTable, type Tables } from '@pawl/database';
import { defineView } from '@pawl/event-store';
import { repositoryKey, repositoryName } from '@pawl/scm';

/** The last time that someone switched it off or on. */
export type Switched = StateChange & { time: string };

export interface PipelineRow {
  id: number;
  name: string;
  scmUri: string;
  scmContext: string;
  repository: Repository;
  private: boolean;
  settings: Record<string, unknown>;
  createTime: string;
  disabled?: StateChange;
  switched?: Switched;
  /** The digest of the plan at the head of the branch. */
  plan?: string;
  /** In the order of that plan's jobs. With `admins`, it lets one query answer for any number of pipelines. */
  jobIds: number[];
  admins: { userId: number; username: string }[];
}

export const pipelinesTable = defineTable<PipelineRow>({
  name: 'pipelines',
  key: ['id'],
  columns: {
    id: 'integer',
    name: 'text',
    scmUri: 'text',
    scmContext: 'text',
    repository: 'json',
    private: 'boolean',
    settings: 'json',
    createTime: 'text',
    disabled: 'json',
    switched: 'json',
    plan: 'text',
    jobIds: 'json',
    admins: 'json',
  },
  indexes: [['scmUri'], ['name']],
});

export interface JobRow {
  id: number;
  pipelineId: number;
  name: string;
  archived: boolean;
  disabled: boolean;
  switched?: Switched;
  /** The last head that had the job. */
  sha?: string;
  plan?: string;
  prNumber?: number;
  pullRequest?: PullRequestSummary;
}

export const jobsTable = defineTable<JobRow>({
  name: 'jobs',
  key: ['id'],
  columns: {
    id: 'integer',
    pipelineId: 'integer',
    name: 'text',
    archived: 'boolean',
    disabled: 'boolean',
    switched: 'json',
    sha: 'text',
    plan: 'text',
    prNumber: 'integer',
    pullRequest: 'json',
  },
  indexes: [['pipelineId', 'name']],
});

/** `host:path:branch[:rootDir]`, which is the same for the HTTPS and SSH URLs of a repository. */
export function scmUriOf({ url, branch, rootDir }: Repository): string {
  const place = (repositoryKey(url) ?? url).replace(/^([^/]+)\//, '$1:');
  return `${place}:${branch}${rootDir ? `:${rootDir}` : ''}`;
}

const located = (
  name: string,
  repository: Repository,
): Pick<PipelineRow, 'name' | 'repository' | 'scmUri' | 'scmContext'> => ({
  name,
  repository,
  scmUri: scmUriOf(repository),
  scmContext: `git:${repositoryName(repository.url).host}`,
});

async function replaceAdmin(tables: Tables, id: number, username: string, by: PipelineRow['admins']): Promise<void> {
  const { admins = [] } = (await tables.table(pipelinesTable).findOne({ id })) ?? {};
  const others = admins.filter((admin) => admin.username !== username);
  await tables.table(pipelinesTable).update({ id }, { admins: [...others, ...by] });
}

export const pipelinesView = defineView<PipelineEvent>({
  name: 'pipelines',
  tables: [pipelinesTable, jobsTable],
  on: {
    PipelineCreated: ({ pipelineId: id, name, repository, private: isPrivate }, tables, { time }) =>
      tables.table(pipelinesTable).insert({
        id,
        ...located(name, repository),
        private: isPrivate,
        settings: {},
        jobIds: [],
        admins: [],
        createTime: time,
      }),
    PipelineMoved: ({ pipelineId: id, name, repository }, tables) =>
      tables.table(pipelinesTable).update({ id }, located(name, repository)),
    PipelineVisibilityChanged: (event, tables) =>
      tables.table(pipelinesTable).update({ id: event.pipelineId }, { private: event.private }),
    PipelineSettingsChanged: ({ pipelineId: id, settings }, tables) =>
      tables.table(pipelinesTable).update({ id }, { settings }),
    PipelineDisabled: ({ pipelineId: id, by, message }, tables, { time }) =>
      tables.table(pipelinesTable).update({ id }, { disabled: { by, message }, switched: { by, message, time } }),
    PipelineEnabled: ({ pipelineId: id, by, message }, tables, { time }) =>
      tables.table(pipelinesTable).update({ id }, { disabled: null, switched: { by, message, time } }),
    RoleGranted: ({ pipelineId, userId, username, role }, tables) =>
      replaceAdmin(tables, pipelineId, username, role === 'admin' ? [{ userId, username }] : []),
    RoleRevoked: ({ pipelineId, username }, tables) => replaceAdmin(tables, pipelineId, username, []),
    JobsRegistered: ({ pipelineId, jobs }, tables) =>
      tables.table(jobsTable).insert(...jobs.map((job) => ({ ...job, pipelineId, archived: true, disabled: false }))),
    JobDisabled: ({ jobId: id, by, message }, tables, { time }) =>
      tables.table(jobsTable).update({ id }, { disabled: true, switched: { by, message, time } }),
    JobEnabled: ({ jobId: id, by, message }, tables, { time }) =>
      tables.table(jobsTable).update({ id }, { disabled: false, switched: { by, message, time } }),
    async PipelineSynced({ pipelineId, sha, plan, jobIds }, tables) {
      await tables.table(pipelinesTable).update({ id: pipelineId }, { plan, jobIds });
      await tables.table(jobsTable).update({ pipelineId, prNumber: null, archived: false }, { archived: true });
      await tables.table(jobsTable).update({ id: { in: jobIds } }, { archived: false, sha, plan });
    },
    async PullRequestSynced({ pipelineId, pullRequest, sha, plan, jobIds }, tables) {
      const prNumber = pullRequest.number;
      await tables.table(jobsTable).update({ pipelineId, prNumber }, { archived: true });
      await tables
        .table(jobsTable)
        .update({ id: { in: jobIds } }, { archived: false, sha, plan, prNumber, pullRequest });
    },
    PullRequestJobsArchived: ({ pipelineId, number }, tables) =>
      tables.table(jobsTable).update({ pipelineId, prNumber: number }, { archived: true }),
    async PipelineDeleted({ pipelineId }, tables) {
      await tables.table(pipelinesTable).delete({ id: pipelineId });
      await tables.table(jobsTable).delete({ pipelineId });
    },
  },
});
