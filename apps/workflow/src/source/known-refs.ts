import { NO_COMMIT, type RepositoryChange } from '@pawl/contracts';
import { defineMigration, defineTable } from '@pawl/database';

/**
 * Where each branch and tag was when a pipeline last heard of it. Polling compares with it, and it keeps one push from
 * counting twice when a poll and a webhook, or two webhooks, report it. A deleted ref is at `NO_COMMIT`.
 */
export const knownRefsTable = defineTable<{ pipelineId: number; ref: string; sha: string }>({
  name: 'known_refs',
  key: ['pipelineId', 'ref'],
  columns: { pipelineId: 'integer', ref: 'text', sha: 'text' },
});

export const knownRefsMigration = defineMigration('known-refs', knownRefsTable);

export function refMovedBy(change: RepositoryChange): { ref: string; sha: string } | undefined {
  switch (change.kind) {
    case 'push':
      return { ref: `refs/heads/${change.branch}`, sha: change.sha };
    case 'branch-deleted':
      return { ref: `refs/heads/${change.branch}`, sha: NO_COMMIT };
    case 'tag':
      return { ref: `refs/tags/${change.tag}`, sha: change.sha };
    case 'tag-deleted':
      return { ref: `refs/tags/${change.tag}`, sha: NO_COMMIT };
    default:
      return undefined;
  }
}
