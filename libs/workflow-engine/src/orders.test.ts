import type { FinalStatus, Plan } from '@pawl/contracts';
import { interleavings, planOf, work, World } from './fixtures/world';

type Step = (world: World) => unknown;

/** Plays every order of the lists twice: with each new run planned at once, and with planning as late as can be. */
function inEveryOrder(plans: Plan[], begin: Step, lists: Step[][], check: (world: World) => void): number {
  const orders = interleavings(...lists);
  for (const order of orders) {
    for (const late of [false, true]) {
      const world = new World(plans);
      begin(world);
      world.manual = late;
      for (const step of order) step(world);
      world.manual = false;
      while (world.chores.length > 0) world.chores.pop()!();
      check(world);
    }
  }
  return orders.length;
}

function finishAll(world: World): void {
  for (let open; (open = world.builds().find(({ result }) => !result));)
    world.finish(open.identity.runId, open.identity.job);
}

const unfinishedRuns = (world: World) =>
  [...world.groups.values()].flatMap(({ runs }) => [...runs.values()].filter(({ result }) => !result));

/** The newest run with a build of the job. */
const newest = (world: World, job: string, pipelineId: number) => Math.max(...world.runsOf(job, pipelineId));

const ends =
  (job: string, status: FinalStatus, pipelineId = 1): Step =>
  (world) =>
    world.finish(newest(world, job, pipelineId), job, status);

const restarted =
  (job: string, pipelineId = 1): Step =>
  (world) => {
    const late = world.manual;
    const waiting = world.chores.splice(0);
    world.manual = false;
    world.restart(newest(world, job, pipelineId), job);
    world.manual = late;
    world.chores.push(...waiting);
  };

const failsThenPasses = (job: string, pipelineId = 1, status: FinalStatus = 'FAILURE') => [
  ends(job, status, pipelineId),
  restarted(job, pipelineId),
  ends(job, 'SUCCESS', pipelineId),
];

function startsOnceAfterSuccesses(world: World, parents: number): void {
  const joins = world.builds().filter(({ identity }) => identity.job === 'join');
  expect(joins).toHaveLength(1);
  const results = joins[0]!.queued.parents.map(
    ({ buildId }) => world.builds().find(({ identity }) => identity.buildId === buildId)!.result,
  );
  expect(results).toEqual(Array(parents).fill('SUCCESS'));
  finishAll(world);
  expect(unfinishedRuns(world)).toEqual([]);
}

const fromRoot: Step = (world) => world.finish(world.start(), 'root');

describe.each(['FAILURE', 'ABORTED'] as const)('in every order of completion, after %s', (status) => {
  it('a remote join starts once when its two parents, in one pipeline, both pass on restart', async () => {
    const plans = [
      await planOf({ root: ['~commit'], join: ['sd@2:a', 'sd@2:b'] }),
      await planOf({ a: ['~sd@1:root'], b: ['~sd@1:root'] }),
    ];
    const lists = [failsThenPasses('a', 2, status), failsThenPasses('b', 2, status)];
    expect(inEveryOrder(plans, fromRoot, lists, (world) => startsOnceAfterSuccesses(world, 2))).toBe(20);
  });

  it('a remote join starts once when its parents, in two pipelines and its own, all pass on restart', async () => {
    const plans = [
      await planOf({ root: ['~commit'], c: ['root'], join: ['sd@2:a', 'sd@3:b', 'c'] }),
      await planOf({ a: ['~sd@1:root'] }),
      await planOf({ b: ['~sd@1:root'] }),
    ];
    const remote = [failsThenPasses('a', 2, status), failsThenPasses('b', 3, status)];
    const check = (world: World) => startsOnceAfterSuccesses(world, 3);
    inEveryOrder(plans, fromRoot, [...remote, [ends('c', 'SUCCESS')]], check);
    inEveryOrder(plans, fromRoot, [remote[0]!, [ends('b', 'SUCCESS', 3)], failsThenPasses('c', 1, status)], check);
  });

  it('a three-way join starts once when one parent is restarted, or restarted twice', async () => {
    const plans = [await planOf({ root: ['~commit'], a: ['root'], b: ['root'], c: ['root'], join: ['a', 'b', 'c'] })];
    const others = [[ends('b', 'SUCCESS')], [ends('c', 'SUCCESS')]];
    const check = (world: World) => startsOnceAfterSuccesses(world, 3);
    const once = failsThenPasses('a', 1, status);
    expect(inEveryOrder(plans, fromRoot, [once, ...others], check)).toBe(20);
    inEveryOrder(plans, fromRoot, [[...once.slice(0, 2), ...once], ...others], check);
  });

  const stagePlan = () =>
    planOf(
      { a: {}, a2: ['a'], b: {}, c: {}, join: ['a2', 'b', 'c'], after: ['~stage@ci'] },
      { stages: { ci: { requires: ['~commit'], jobs: ['a', 'a2', 'b', 'c', 'join'], setup: work, teardown: work } } },
    );
  const fromSetup: Step = (world) => world.finish(world.start(), 'stage@ci:setup');

  it('a stage whose join can no longer be met runs its teardown last, once, and nothing after it', async () => {
    const plans = [await stagePlan()];
    const notYet: Step = (world) => expect(world.runsOf('stage@ci:teardown')).toEqual([]);
    const last =
      (job: string, result: FinalStatus): Step =>
      (world) => (notYet(world), ends(job, result)(world));
    for (const branch of [[last('a', status)], [last('a', 'SUCCESS'), last('a2', status)]]) {
      inEveryOrder(plans, fromSetup, [branch, [last('b', 'SUCCESS')], [last('c', 'SUCCESS')]], (world) => {
        expect(world.runsOf('stage@ci:teardown')).toEqual([1]);
        finishAll(world);
        expect([world.runsOf('join'), world.runsOf('after'), world.run(1).result]).toEqual([[], [], status]);
      });
    }
  });

  it('a stage whose teardown is disabled ends its run without it', async () => {
    const plans = [await stagePlan()];
    const begin: Step = (world) => (world.disabled.set('sd@1:stage@ci:teardown', { by: 'ada' }), fromSetup(world));
    for (const result of [status, 'SUCCESS'] as const) {
      const lists = [[ends('a', 'SUCCESS'), ends('a2', 'SUCCESS')], [ends('b', result)], [ends('c', 'SUCCESS')]];
      inEveryOrder(plans, begin, lists, (world) => {
        finishAll(world);
        expect([world.runsOf('stage@ci:teardown'), world.runsOf('after')]).toEqual([[], []]);
        expect(world.run(1).result).toBe(result);
        expect(world.why(1, 'stage@ci:teardown')).toMatchObject({ state: 'never', summary: 'It is disabled by ada.' });
      });
    }
  });
});
