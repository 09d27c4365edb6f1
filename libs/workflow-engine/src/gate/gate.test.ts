import type { LockOptions } from '@pawl/contracts';
import { finishBuild, markUnstable, startBuild } from '../build-commands';
import { type Jobs, planOf, type World, worldOf } from '../fixtures/world';
import { frozenUntil } from './freeze-windows';
import { forceBuild } from './gate-commands';

const HOUR = 3600;
const column = (world: World, job: string, ...runs: number[]) => runs.map((runId) => world.statuses(runId)[job]);
const started = (world: World, ...jobs: string[]) => jobs.map((job) => world.start(job));

describe('blockedBy', () => {
  it('holds a job behind itself, first come first served', async () => {
    const world = await worldOf({ a: {} });
    started(world, 'a', 'a', 'a');
    expect(column(world, 'a', 1, 2, 3)).toEqual(['open', 'blocked', 'blocked']);
    world.manual = true;
    world.finish(1, 'a');
    world.start('a');
    while (world.chores.length > 0) world.chores.pop()!();
    expect(column(world, 'a', 2, 3, 4)).toEqual(['open', 'blocked', 'blocked']);
  });

  it('strands nobody when a waiting build is aborted', async () => {
    const world = await worldOf({ a: {}, b: { blockedBy: ['~a'] }, c: { blockedBy: ['~b'] } });
    started(world, 'a', 'b', 'c');
    expect(world.statuses(3)).toEqual({ c: 'blocked' });
    world.stop(2);
    expect(world.statuses(3)).toEqual({ c: 'open' });
  });

  it('reaches across pipelines, in one direction', async () => {
    const world = await worldOf({ a: {} }, { b: { blockedBy: ['~sd@1:a'] } });
    world.start('b', { pipelineId: 2 });
    expect(world.statuses(world.start('a'))).toEqual({ a: 'open' });
    world.finish(1, 'b');
    expect(world.statuses(world.start('b', { pipelineId: 2 }))).toEqual({ b: 'blocked' });
    world.finish(2, 'a', 'FAILURE');
    expect(world.statuses(3)).toEqual({ b: 'open' });
  });

  it('lets jobs that block each other take turns', async () => {
    const world = await worldOf({ a: { blockedBy: ['~b'] }, b: { blockedBy: ['~a'] } });
    const jobs = ['a', 'b', 'a', 'b'];
    started(world, ...jobs);
    jobs.forEach((job, index) => {
      expect(world.claims().filter(({ verdict }) => verdict.state === 'open')).toMatchObject([
        { identity: { runId: index + 1 } },
      ]);
      world.finish(index + 1, job);
    });
  });

  it('does not hold a job behind the parent that has just ended, a pull request, or a job that opts out', async () => {
    const free = { annotations: { 'screwdriver.cd/blockedBySameJob': false } };
    const world = await worldOf({ a: ['~pr'], b: { requires: ['a'], blockedBy: ['~a'] }, free });
    const pullRequest = { number: 7, baseBranch: 'main', fromFork: false };
    world.start('a');
    expect(
      [world.start('~pr', { pullRequest }), ...started(world, 'free', 'free')].map((id) => world.statuses(id)),
    ).toEqual([{ a: 'open' }, { free: 'open' }, { free: 'open' }]);
    expect(world.finish(1, 'a').events).toMatchObject([
      { type: 'BuildFinished' },
      { job: 'b', gate: { state: 'open' } },
    ]);
  });

  it('collapses waiting builds into the newest run only where the job asks for it', async () => {
    const world = await worldOf({
      a: {},
      b: { requires: ['a'], annotations: { 'screwdriver.cd/collapseBuilds': true } },
    });
    started(world, 'b', 'b', 'a', 'b');
    world.finish(3, 'a');
    expect(column(world, 'b', 1, 2, 3, 4)).toEqual(['open', 'COLLAPSED', 'COLLAPSED', 'blocked']);
    expect(world.run(2).result).toBe('SKIPPED');
  });
});

describe('freezeWindows', () => {
  const until = (windows: string[], now: string) => {
    const end = frozenUntil({ freezeWindows: windows }, Date.parse(`${now}Z`));
    return end && new Date(end).toISOString().slice(0, 16);
  };

  it.each([
    [['* * ? 3 *'], '2031-03-05T12:00', '2031-04-01T00:00'],
    [['* * ? * 0,6,7'], '2031-03-08T00:00', '2031-03-10T00:00'],
    [['* * ? * SAT-SUN'], '2031-03-07T23:59:59', undefined],
    [['* 0-10,22-23 ? * *'], '2031-03-05T22:30', '2031-03-06T11:00'],
    [['0-29 12 ? * *', '30-44 * ? * *'], '2031-03-05T12:29:59', '2031-03-05T12:45'],
    [['0-29 12 ? * *'], '2031-03-05T12:30', undefined],
    [['* * 24-31 12 ?', '* * 1 1 ?'], '2031-12-24T00:00', '2032-01-02T00:00'],
    [['* * L * ?'], '2032-02-29T10:00', '2032-03-01T00:00'],
    [['* * ? * 3#1'], '2031-03-05T12:00', '2031-03-06T00:00'],
    [['* * ? * 3#1'], '2031-03-12T12:00', undefined],
    [['* * ? * *'], '2031-03-05T12:00', '2032-03-05T00:00'],
    [['nonsense'], '2031-03-05T12:00', '2032-03-05T00:00'],
  ])('%j at %s end at %s', (windows, now, end) => expect(until(windows, now)).toBe(end));

  const noon = { freezeWindows: ['* 12 ? * *'] };

  it('keep only the newest build, which runs when the window ends', async () => {
    const world = await worldOf({ a: noon });
    started(world, 'a', 'a');
    world.wait(HOUR - 1);
    expect(column(world, 'a', 1, 2)).toEqual(['COLLAPSED', 'frozen']);
    world.wait(1);
    expect(world.statuses(2)).toEqual({ a: 'open' });
  });

  it('keep every build without collapseBuilds, and thaw them in order, whichever timer fires first', async () => {
    const world = await worldOf({ a: { ...noon, annotations: { 'screwdriver.cd/collapseBuilds': false } } });
    started(world, 'a', 'a', 'a');
    world.wait(HOUR);
    expect(column(world, 'a', 1, 2, 3)).toEqual(['open', 'blocked', 'blocked']);
  });

  it('catch a build that was blocked or queued when the window began, and then hold up nobody', async () => {
    const world = await worldOf({ a: { freezeWindows: ['* 13 ? * *'] }, b: { blockedBy: ['~a'] } });
    started(world, 'a', 'a', 'b');
    world.wait(HOUR);
    expect(world.claim(1, 'a').events).toMatchObject([{ type: 'GateDecided', verdict: { state: 'frozen' } }]);
    expect([1, 2, 3].map((id) => world.statuses(id))).toEqual([{ a: 'COLLAPSED' }, { a: 'frozen' }, { b: 'open' }]);
  });

  it('give way to a forced start, for its first jobs, and the reason is recorded', async () => {
    const world = await worldOf({ a: { requires: ['~commit', '~pr'], ...noon }, b: { requires: ['a'], ...noon } });
    world.start('a', { forced: 'an outage' });
    expect(world.builds(1)[0]?.queued.gate).toMatchObject({ state: 'open', forced: 'an outage' });
    expect(world.claim(1, 'a').events).toMatchObject([{ type: 'BuildStarted' }]);
    world.finish(1, 'a');
    expect(world.statuses(1).b).toBe('frozen');
    world.ofRun(1, (group, context) => forceBuild({ buildId: 2, reason: 'still down', context }, group));
    expect(world.why(1, 'b')?.details).toEqual(['Build 2 waits for a runner', 'Build 2 was forced: still down']);

    const pushed = { origin: 'webhook', message: 'hotfix [force start]' } as const;
    expect(world.statuses(world.start('~commit', pushed))).toEqual({ a: 'open' });
    const pullRequest = { number: 7, baseBranch: 'main', fromFork: true };
    expect(world.statuses(world.start('~pr', { ...pushed, pullRequest }))).toEqual({ a: 'frozen' });
  });

  it('hold a virtual job too, which passes without running once a runner comes to it', async () => {
    const world = await worldOf({ gate: { ...noon, annotations: { 'screwdriver.cd/virtualJob': true } }, a: ['gate'] });
    expect(world.claim(world.start('gate'), 'gate').refusal?.code).toBe('build-not-queued');
    world.wait(HOUR);
    world.claim(1, 'gate');
    expect(world.statuses(1)).toEqual({ gate: 'SUCCESS', a: 'open' });
  });
});

describe('a named lock', () => {
  async function locking(locks: Record<string, Omit<LockOptions, 'key'>>): Promise<World> {
    const plan = await planOf(Object.fromEntries(Object.keys(locks).map((job) => [job, ['~pr']])) as Jobs);
    for (const { name, variants } of plan.jobs) variants[0].lock = { key: 'deploy', ...locks[name] };
    const world = await worldOf(plan);
    started(world, ...Object.keys(locks));
    return world;
  }
  const all = (world: World) => world.builds().map(({ identity }) => world.statuses(identity.runId)[identity.job]);

  it('fails a build that finds it taken, unless that one waits', async () => {
    const world = await locking({ a: {}, b: {}, c: { wait: true } });
    expect(all(world)).toEqual(['open', 'FAILURE', 'blocked']);
    expect(world.events).toContainEqual(expect.objectContaining({ message: 'The lock "deploy" is taken by build 1.' }));
    world.finish(1, 'a');
    expect(all(world)[2]).toBe('open');
  });

  it('is waited for until the timeout, and released when it expires', async () => {
    const world = await locking({ a: { expires: 60 }, b: { wait: true, timeout: 30 }, c: { wait: true } });
    world.wait(29);
    expect(all(world)).toEqual(['open', 'blocked', 'blocked']);
    world.wait(1);
    expect(all(world)).toEqual(['open', 'FAILURE', 'blocked']);
    world.wait(30);
    expect(all(world)).toEqual(['open', 'FAILURE', 'open']);
    expect(world.statuses(world.start('a'))).toEqual({ a: 'FAILURE' });
  });

  it('cancels those that wait, or those and the holder', async () => {
    expect(all(await locking({ a: {}, b: { wait: true }, c: { wait: true, cancelInWait: true } }))).toEqual([
      'open',
      'ABORTED',
      'blocked',
    ]);
    expect(all(await locking({ a: {}, b: { wait: true }, c: { cancelInProgress: true } }))).toEqual([
      'ABORTED',
      'ABORTED',
      'open',
    ]);
  });

  it("is out of a fork's reach", async () => {
    const world = await locking({ a: { cancelInProgress: true } });
    world.start('a', { pullRequest: { number: 7, baseBranch: 'main', fromFork: true } });
    expect(all(world)).toEqual(['open', 'open']);
  });

  it('is taken and freed by running builds, and by parallel steps of one', async () => {
    const world = await worldOf({ a: {}, b: {} });
    started(world, 'a', 'b');
    const states = () =>
      world
        .claims()
        .flatMap(({ identity, claim, verdict }) => (claim ? `${identity.job}/${claim} ${verdict.state}` : []));
    const waiting = { key: 'db', wait: true, timeout: 10 };
    world.lock(1, 'a', 'x', waiting);
    expect(world.lock(1, 'a', 'x', waiting)).toEqual({ events: [] });
    expect(world.lock(2, 'b', 'x', { key: 'db' }).refusal?.code).toBe('lock-refused');
    world.lock(1, 'a', 'y', waiting);
    world.lock(2, 'b', 'x', waiting);
    world.lock(1, 'a', 'x');
    expect(states()).toEqual(['a/y open', 'b/x blocked']);
    world.wait(10);
    expect(world.lock(2, 'b', 'x', waiting).refusal?.details).toEqual({
      message: 'The wait for the lock "db" has timed out.',
    });
    world.lock(2, 'b', 'z', waiting);
    world.finish(1, 'a');
    expect(states()).toEqual(['b/z open']);
  });
});

describe('a build', () => {
  it('hears only the holder of its lease, and nobody once it has ended', async () => {
    const world = await worldOf({ a: {} });
    world.claim(world.start('a'), 'a');
    const report = (lease?: number) =>
      world.ofRun(1, (group, context) =>
        finishBuild({ buildId: 1, holder: { lease }, status: 'SUCCESS', context }, group),
      ).refusal?.code;
    expect([report(), report(2), world.claim(1, 'a').refusal?.code]).toEqual([
      'lease-not-held',
      'lease-not-held',
      'build-already-started',
    ]);
    world.ofRun(1, (group) => markUnstable({ buildId: 1 }, group));
    expect([report(1), report(1), world.statuses(1).a]).toEqual([undefined, 'build-ended', 'UNSTABLE']);
  });

  it('that runs by other means while blocked holds its lock all the same', async () => {
    const world = await worldOf({ a: {} });
    started(world, 'a', 'a', 'a');
    world.ofRun(3, (group, context) => startBuild({ buildId: 3, context }, group));
    world.finish(1, 'a');
    expect(column(world, 'a', 2, 3)).toEqual(['blocked', 'open']);
  });
});
