import type { CacheScope } from '@pawl/contracts';
import type { Shelf } from '../blobs/shelves';

export interface CacheUser {
  pipelineId: number;
  jobId: number;
  runId: number;
  /** The runs that its run restarts, newest first. */
  restartedRunIds: number[];
  prNumber?: number;
}

/** Every owner under a cache starts with this, and no other does. */
export const cachePrefix = (pipelineId: number, scope?: string, id?: number): string =>
  [pipelineId, scope, id].filter((part) => part !== undefined).join('.') + '.';

/**
 * Where a build looks for a cached path, in order, and where it may put one. Nothing that a pull request writes is
 * ever read by a build outside that pull request.
 */
export function cacheShelvesOf(scope: CacheScope, user: CacheUser): { read: Shelf[]; write?: Shelf } {
  const { pipelineId, jobId, runId, restartedRunIds, prNumber } = user;
  const shelf = (kind: string, id: number, pr?: number): Shelf => ({
    kind: 'caches',
    owner: cachePrefix(pipelineId, kind, id) + (pr === undefined ? 'branch' : `pr-${pr}`),
  });
  if (scope === 'event') {
    const read = [runId, ...restartedRunIds].map((id) => shelf('events', id, prNumber));
    return { read, write: read[0] };
  }
  const shared = scope === 'job' ? shelf('jobs', jobId) : shelf('pipelines', pipelineId);
  if (prNumber === undefined) return { read: [shared], write: shared };
  if (scope === 'pipeline') return { read: [shared] };
  const own = shelf('jobs', jobId, prNumber);
  return { read: [own, shared], write: own };
}
