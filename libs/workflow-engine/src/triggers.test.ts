import type { FinalStatus, PullRequest } from '@pawl/contracts';
import { isReadableFilter, meetsFilter } from '@pawl/name-filter';
import { planOf, repository, work, worldOf } from './fixtures/world';
import { MAX_TRIGGER_DEPTH, MAX_TRIGGERED_RUNS } from './remote-triggers';
import { approveRun } from './run-commands';
import { nextScheduled, spreadCron } from './schedule';

const pullRequest: PullRequest = { number: 7, baseBranch: 'main', fromFork: false };

describe('the first jobs of a run', () => {
  const jobs = {
    commit: ['~commit'],
    named: ['~commit:main', '~commit:dev'],
    pattern: ['~commit:/^feature-/'],
    pr: ['~pr'],
    prToDev: ['~pr:dev'],
    closed: ['~pr-closed'],
    tag: ['~tag'],
    v1: ['~tag:/^v1\\./'],
    stable: ['~release:stable'],
    subscriber: ['~subscribe'],
    listener: ['~sd@2:a'],
    follower: ['sd@2:a'],
    join: ['sd@2:a', 'listener'],
    detached: {},
  };

  it.each([
    ['~commit', ['commit', 'named']],
    ['~commit:dev', ['named']],
    ['~commit:feature-a:b', ['pattern']],
    ['~commit:other', []],
    ['~pr', ['pr']],
    ['~pr:dev', ['prToDev']],
    ['~pr-closed', ['closed']],
    ['~tag:v1.2', ['tag', 'v1']],
    ['~tag:v10', ['tag']],
    ['~release:stable', ['stable']],
    ['~subscribe', ['subscriber']],
    ['~sd@2:a', ['listener', 'follower']],
    ['detached', ['detached']],
    ['constructor', []],
  ])('from %s are %j', async (startFrom, expected) => {
    const world = await worldOf(jobs);
    expect(Object.keys(world.statuses(world.start(startFrom)))).toEqual(expected);
    expect(world.run(1).result).toBe(expected.length > 0 ? undefined : 'SKIPPED');
  });

  it('are none for a push that says [skip ci], which a manual start and a pull request ignore', async () => {
    const world = await worldOf(jobs);
    const message = 'fix a typo [skip ci]';
    expect(world.statuses(world.start('~commit', { origin: 'webhook', message }))).toEqual({});
    expect(world.why(1, 'commit')).toMatchObject({ state: 'never', summary: "The commit's message says [skip ci]." });
    expect(world.statuses(world.start('~commit', { message }))).toHaveProperty('commit');
    expect(world.statuses(world.start('~pr', { origin: 'webhook', pullRequest, message }))).toHaveProperty('pr');
  });

  it("are filtered by sourcePaths, and otherwise by the pipeline's folder", async () => {
    const world = await worldOf({
      docs: { requires: ['~commit'], sourcePaths: ['docs/', '!docs/draft.md'] },
      app: ['~commit'],
    });
    const push = (...files: string[]) =>
      Object.keys(
        world.statuses(
          world.start('~commit', { origin: 'poll', files, repository: { ...repository, rootDir: 'app' } }),
        ),
      );
    expect([push('docs/a.md'), push('docs/draft.md', 'app/x'), push('application')]).toEqual([['docs'], ['app'], []]);
    expect(world.builds(1)[0]?.queued.sourcePath).toBe('docs/');
  });
});

describe('a filter', () => {
  it.each([
    '^release-\\d+$',
    'fix|feat',
    '^[a-z]{1,40}-(\\d{1,3}\\.?){1,3}$',
    '^(?!main$).*',
    '^(?!main|dev)(?=.*-)\\w+',
    '^(?!main)a|dev',
    '^(?![(m])',
    '^((?!dev).)*$',
    '(?<!pre-)release',
  ])('/%s/ means what it does in JavaScript', (pattern) => {
    const names = ['main', 'main2', 'dev', 'a-dev', 'a', 'release-12', 'pre-release', 'my-fix'];
    expect(names.filter((name) => meetsFilter(`/${pattern}/`, name))).toEqual(
      names.filter((name) => RegExp(pattern).test(name)),
    );
    expect(isReadableFilter(`/${pattern}/`)).toBe(true);
  });

  it('that would backtrack for ever is answered', () => {
    expect(meetsFilter('/^(a+)+$/', `${'a'.repeat(200)}!`)).toBe(false);
  });

  it.each(['/(a)\\1/', '/a(?!b)/', '/^(?!a/', '/(/', '/(a?a?a?a?){1000}/', '/^(?=b)(?!(a)\\1)/'])(
    '%s cannot be read, and matches nothing',
    (filter) => {
      expect([isReadableFilter(filter), meetsFilter(filter, 'aa')]).toEqual([false, false]);
    },
  );
});

it('leaves out the patterns of a file that exceed a budget, and says so', async () => {
  const patterns = Array.from({ length: 40 }, (_, index) => [`j${index}`, [`~commit:/main|${index}x{990}/`]]);
  const world = await worldOf(Object.fromEntries(patterns));
  expect(Object.keys(world.statuses(world.start()))).toHaveLength(29);
  expect(world.why(1, 'j39')?.details).toEqual([expect.stringContaining('too large')]);
});

describe('parameters', () => {
  it('take what is given, then what the restarted run had, then their defaults', async () => {
    const world = await worldOf(
      planOf(
        { a: { requires: ['~commit'], parameters: { depth: '1' } } },
        { parameters: { region: { value: 'eu' }, size: ['s', 'l'] } },
      ),
    );
    world.start('~commit', { parameters: { region: 'us', a: { depth: { value: 2 } }, undeclared: 'x' } });
    expect(world.run(world.restart(1, 'a', { parameters: { size: 'l' } })).planned?.parameters).toEqual({
      region: { value: 'us', default: 'eu' },
      size: { value: 'l', default: 's' },
      a: { depth: { value: '2', default: '1' } },
    });
  });
});

describe('a join whose parents still run when the job above them is restarted', () => {
  async function overtaken(a: FinalStatus, b: FinalStatus) {
    const world = await worldOf({ root: ['~commit'], a: ['root'], b: ['root'], join: ['a', 'b'] });
    world.finish(world.start(), 'root');
    world.finish(world.restart(1, 'root'), 'root');
    world.finish(2, 'a', a);
    world.finish(2, 'b', b);
    return world;
  }

  it('is met in its own run, though they failed in the restart', async () => {
    const world = await overtaken('FAILURE', 'FAILURE');
    for (const job of ['a', 'b']) world.finish(1, job);
    expect(world.runsOf('join')).toEqual([1]);
  });

  it('waits for its own build of a parent that passed in the restart', async () => {
    const world = await overtaken('SUCCESS', 'FAILURE');
    world.finish(1, 'b');
    expect(world.runsOf('join')).toEqual([]);
    world.finish(1, 'a');
    expect(world.runsOf('join')).toEqual([1]);
  });
});

describe('a matrix', () => {
  const jobs = { test: { requires: ['~commit'], matrix: { NODE: [20, 22] } }, ship: ['~test'] };

  it('runs its builds side by side, and what follows waits for all of them', async () => {
    const world = await worldOf(jobs);
    expect(world.statuses(world.start())).toEqual({ test: 'open', 'test#1': 'open' });
    world.finish(1, 'test', 'SUCCESS', 1);
    expect(world.runsOf('ship')).toEqual([]);
    world.finish(1, 'test');
    expect(world.builds(1)[2]?.queued.parents.map(({ buildId }) => buildId)).toEqual([2, 1]);
  });

  it('triggers nothing if one build fails', async () => {
    const world = await worldOf(jobs);
    world.finish(world.start(), 'test', 'FAILURE', 1);
    world.finish(1, 'test');
    expect([world.runsOf('ship'), world.run(1).result]).toEqual([[], 'FAILURE']);
  });
});

describe('pull requests', () => {
  const jobs = { a: ['~pr', '~pr-closed'], b: ['a'] };

  it('stop after their first jobs unless chained, and never trigger another pipeline', async () => {
    for (const chained of [false, true]) {
      const world = await worldOf(planOf(jobs, { annotations: { 'screwdriver.cd/chainPR': chained } }), {
        c: ['~sd@1:a'],
      });
      world.finish(world.start('~pr', { pullRequest }), 'a');
      expect([world.runsOf('b'), world.runsOf('c', 2)]).toEqual([chained ? [1] : [], []]);
    }
  });

  it('are started or restarted by name only at a job that they can come to', async () => {
    for (const chained of [false, true]) {
      const annotations = { 'screwdriver.cd/chainPR': chained };
      const world = await worldOf(planOf({ ...jobs, deploy: ['~commit'] }, { annotations }));
      for (const job of ['a', 'b', 'deploy']) world.start(job, { pullRequest });
      for (const job of ['a', 'b', 'deploy']) world.restart(1, job);
      expect(['a', 'b', 'deploy'].map((job) => world.runsOf(job).sort())).toEqual([[1, 4], chained ? [2, 5] : [], []]);
      expect(world.run(3).result).toBe('SKIPPED');
    }
  });

  it('have the parameters of their own jobs only', async () => {
    const parameters = { depth: '1' };
    const world = await worldOf({ a: { requires: ['~pr'], parameters }, deploy: { requires: ['a'], parameters } });
    const { planned } = world.run(world.start('~pr', { pullRequest }));
    expect(planned?.parameters).toEqual({ a: { depth: { value: '1', default: '1' } } });
  });

  it('once closed, run like a commit, even from a fork', async () => {
    const world = await worldOf(jobs);
    world.start('~pr-closed', { pullRequest: { ...pullRequest, fromFork: true, buildsBase: true } });
    expect(world.claim(1, 'a').refusal).toBeUndefined();
    world.finish(1, 'a');
    expect(world.runsOf('b')).toEqual([1]);
  });

  it('from a fork reach the host executor only after approval, which holds for restarts of that commit alone', async () => {
    const world = await worldOf(jobs);
    const fork = { pullRequest: { ...pullRequest, fromFork: true } };
    expect(world.claim(world.start('~pr', fork), 'a', 'container').refusal).toBeUndefined();
    expect(world.claim(world.start('~pr', fork), 'a').refusal?.code).toBe('build-not-queued');
    world.ofRun(2, (group) => approveRun({ runId: 2, by: 'ada' }, group));
    expect(world.claim(2, 'a').refusal).toBeUndefined();
    expect(world.claim(world.restart(2, 'a', { sha: 'c0ffee' }), 'a').refusal).toBeUndefined();
    expect(world.claim(world.restart(2, 'a', { sha: 'decaf' }), 'a').refusal?.code).toBe('build-not-queued');
  });
});

describe('remote triggers', () => {
  const virtual = { annotations: { 'screwdriver.cd/virtualJob': true } };

  it('keep a run open while a result may come back, and no longer', async () => {
    const world = await worldOf({ a: ['~commit'], back: ['~sd@2:b'] }, { b: ['~sd@1:a'], c: ['~sd@1:a'] });
    world.finish(world.start(), 'a');
    expect(world.run(1).result).toBeUndefined();
    world.finish(2, 'b', 'FAILURE');
    expect([world.run(1).result, world.run(2).result]).toEqual(['SUCCESS', undefined]);
  });

  it('that go round two pipelines end where they began', async () => {
    const world = await worldOf({ a: ['~commit', '~sd@2:b'] }, { b: ['~sd@1:a'] });
    world.finish(world.start(), 'a');
    world.finish(2, 'b');
    expect([world.runsOf('a'), world.run(1).result]).toEqual([[1], 'SUCCESS']);
  });

  it('that open a new run each time are cut at a depth', async () => {
    const world = await worldOf({ a: { requires: ['~commit', '~sd@1:a'], ...virtual } });
    world.start();
    expect(world.runsOf('a')).toHaveLength(MAX_TRIGGER_DEPTH + 1);
    expect(world.events.filter(({ type }) => type === 'TriggerChainCut')).toMatchObject([{ depth: MAX_TRIGGER_DEPTH }]);
  });

  it('that double at each step are cut at a number of runs', async () => {
    const job = { requires: ['~commit', '~sd@1:a', '~sd@1:b'], ...virtual };
    const world = await worldOf({ a: job, b: job });
    world.start();
    expect(world.groups.get(1)?.runs.size).toBe(MAX_TRIGGERED_RUNS + 1);
  });
});

describe('a stage', () => {
  const plan = () =>
    planOf(
      { a: {}, b: {}, join: ['a', 'b'], after: ['stage@ci', 'other'], other: ['~commit'] },
      { stages: { ci: { requires: ['~commit'], jobs: ['a', 'b', 'join'], setup: work, teardown: work } } },
    );

  it('that failed meets no join, though its teardown succeeded, or is restarted', async () => {
    const world = await worldOf(plan());
    world.finish(world.start(), 'stage@ci:setup', 'FAILURE');
    world.finish(1, 'stage@ci:teardown');
    world.finish(1, 'other');
    world.finish(world.restart(1, 'stage@ci:teardown'), 'stage@ci:teardown');
    expect(world.runsOf('after')).toEqual([]);
  });

  it('restarted in the middle keeps its teardown back for a branch that still runs in the first run', async () => {
    const world = await worldOf(plan());
    world.finish(world.start(), 'stage@ci:setup');
    world.finish(1, 'a', 'FAILURE');
    world.finish(world.restart(1, 'a'), 'stage@ci:setup');
    world.finish(2, 'a');
    expect(world.runsOf('stage@ci:teardown')).toEqual([]);
    world.finish(1, 'b');
    expect([world.runsOf('join'), world.runsOf('stage@ci:teardown')]).toEqual([[2], [1]]);
  });
});

describe('a schedule', () => {
  const seeds = Array.from({ length: 200 }, (_, index) => `sd@${index}:nightly`);
  const values = (cron: string, field: number) =>
    new Set(seeds.map((seed) => spreadCron(cron, seed).split(' ')[field]));

  it('spreads H over its range, the same way each time', () => {
    expect([...values('H H(4-7) * * *', 1)].sort()).toEqual(['4', '5', '6', '7']);
    expect([...values('H H/8 * * *', 1)].sort()).toEqual([0, 1, 2, 3, 4, 5, 6, 7].map((first) => `${first}-23/8`));
    expect(Math.max(...[...values('H H H * *', 2)].map(Number))).toBe(28);
    expect(spreadCron('H H * * H', 'x')).toBe(spreadCron(' H H * *  H', 'x'));
  });

  it('falls due hourly at most, in UTC', () => {
    const first = nextScheduled('* * * * *', 'x', 0)!;
    expect(nextScheduled('* * * * *', 'x', first)).toBe(first + 3_600_000);
    const due = nextScheduled('H(30-30) 4 ? * THU', 'x', Date.parse('2031-03-05T12:00:00Z'))!;
    expect(new Date(due).toISOString()).toBe('2031-03-06T04:30:00.000Z');
  });

  it.each(['', 'H H 30 2 *', 'H H(9-2) * * *', 'H H/0 * * *', 'H * * * * *', 'H 25 * * *'])(
    '"%s" never falls due',
    (cron) => {
      expect(nextScheduled(cron, 'x', 0)).toBeUndefined();
    },
  );
});
