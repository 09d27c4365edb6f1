import { cachePrefix, cacheShelvesOf } from './cache-shelves';

const scopes = ['pipeline', 'event', 'job'] as const;
const user = { pipelineId: 1, jobId: 2, runId: 3, restartedRunIds: [] };
const reads = (who) => scopes.flatMap((scope) => cacheShelvesOf(scope, who).read.map(({ owner }) => owner));
const writes = (who) => scopes.flatMap((scope) => cacheShelvesOf(scope, who).write?.owner ?? []);

it('lets nobody else read what a pull request writes, even a restart of its run', () => {
  const written = writes({ ...user, prNumber: 7 });
  const later = { ...user, runId: 4, restartedRunIds: [3] };
  expect(written).toHaveLength(2);
  expect([...reads(later), ...reads({ ...later, prNumber: 8 })].filter((owner) => written.includes(owner))).toEqual([]);
});

it("lets a restart read the old run's cache, and write only its own", () => {
  const { read, write } = cacheShelvesOf('event', { ...user, runId: 4, restartedRunIds: [3] });
  expect(read).toEqual([write, cacheShelvesOf('event', user).write]);
});

it('does not clear pipeline 11 or job 22 along with pipeline 1 or job 2', () => {
  const owners = [...writes({ ...user, pipelineId: 11 }), cacheShelvesOf('job', user).write.owner];
  expect(owners.filter((owner) => owner.startsWith(cachePrefix(1)))).toHaveLength(1);
  expect(writes({ ...user, jobId: 22 }).filter((owner) => owner.startsWith(cachePrefix(1, 'jobs', 2)))).toEqual([]);
});
