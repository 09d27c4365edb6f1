import { worldOf } from './fixtures/world';

const jobs = { build: ['~commit', '~pr'], lint: ['~commit'], test: ['build'], ship: ['test', 'lint'], undo: {} };

describe('why', () => {
  it('names what a job waits for, and then what started it', async () => {
    const world = await worldOf(jobs);
    world.finish(world.start(), 'lint');
    expect(world.why(1, 'ship')).toMatchObject({
      state: 'waiting',
      details: [
        'ship needs test, which has not started',
        'ship needs lint, which succeeded (build 2)',
        'test needs build, which has not ended (build 1)',
      ],
    });
    world.finish(1, 'build');
    world.finish(1, 'test');
    world.claim(1, 'ship');
    expect(world.why(1, 'ship')).toMatchObject({
      state: 'started',
      summary: 'Its turn came because lint (build 2) and test (build 4) succeeded.',
      details: ['Build 3 is running'],
    });
  });

  it('follows a job that never will start down to the cause, while the run still goes on', async () => {
    const world = await worldOf(jobs);
    world.finish(world.start(), 'build', 'FAILURE');
    expect(world.why(1, 'ship')).toMatchObject({
      state: 'never',
      details: expect.arrayContaining(['test needs build, which ended as FAILURE (build 1)']),
    });
  });

  it('says who disabled a parent, and why', async () => {
    const world = await worldOf(jobs);
    world.disabled.set('sd@1:test', { by: 'ada', message: 'flaky' });
    world.finish(world.start(), 'build');
    expect(world.why(1, 'ship')).toMatchObject({
      state: 'never',
      details: expect.arrayContaining(['ship needs test, which is disabled by ada (flaky)']),
    });
  });

  it('points to the restart that took a join over', async () => {
    const world = await worldOf(jobs);
    world.finish(world.start(), 'lint', 'FAILURE');
    world.finish(world.restart(1, 'lint'), 'lint');
    world.finish(1, 'build');
    world.finish(1, 'test');
    expect(world.why(1, 'ship')).toMatchObject({ state: 'never', summary: 'Its join was met in run 2 instead.' });
  });

  it('knows the gate, stops, pull requests, detached jobs and jobs that do not exist', async () => {
    const world = await worldOf(jobs);
    world.start();
    expect(world.why(world.start(), 'lint')).toMatchObject({
      state: 'waiting',
      details: ['Build 4 is blocked by build 2'],
    });
    expect(world.why(2, 'undo')?.summary).toMatch(/detached/);
    world.stop(2);
    expect(world.why(2, 'test')).toMatchObject({ state: 'never', summary: 'The run was stopped by ada.' });
    world.start('~pr', { pullRequest: { number: 7, baseBranch: 'main', fromFork: true } });
    expect(world.why(3, 'build')?.details[0]).toMatch(/approval/);
    expect(world.why(3, 'test')?.summary).toMatch(/chainPR/);
    expect(world.why(3, 'nothing')).toBeUndefined();
  });
});
