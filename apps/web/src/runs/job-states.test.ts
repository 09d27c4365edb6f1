import { jobStatesOf } from './job-states';

/** What run 2 shows of each job, after all of them passed in run 1 and it has started `started`. */
function shownAfterRestart(startFrom, edges, started) {
  const jobs = [...new Set(edges.flat())].filter((name) => !name.startsWith('~'));
  const run = { id: 2, startFrom, workflowGraph: { nodes: [], edges: edges.map(([src, dest]) => ({ src, dest })) } };
  const standings = jobs.map((job) => ({ job, state: started.includes(job) ? 'started' : 'never' }));
  const builds = [
    ...jobs.map((job) => ({ job, runId: 1, status: 'SUCCESS' })),
    ...started.map((job) => ({ job, runId: 2, status: 'FAILURE' })),
  ];
  return Object.fromEntries(jobStatesOf(run, standings, builds).map(({ name, status }) => [name, status]));
}

describe('the jobs of a restart', () => {
  const chain = [
    ['~commit:/^ma/', 'build'],
    ['build', 'test'],
    ['test', 'deploy'],
  ];

  it('keep their results above the restarted job, and lose them below', () =>
    expect(shownAfterRestart('test', chain, ['test'])).toEqual({
      build: 'SUCCESS',
      test: 'FAILURE',
      deploy: 'NOT_RUN',
    }));

  it('lose them below a trigger that the file spells otherwise', () =>
    expect(shownAfterRestart('~commit', chain, ['build'])).toEqual({
      build: 'FAILURE',
      test: 'NOT_RUN',
      deploy: 'NOT_RUN',
    }));

  it("keep them between a stage's setup and the restarted job", () => {
    const stage = [
      ['stage@s:setup', 'first'],
      ['first', 'second'],
    ];
    expect(shownAfterRestart('second', stage, ['stage@s:setup', 'second'])).toMatchObject({ first: 'SUCCESS' });
  });
});
