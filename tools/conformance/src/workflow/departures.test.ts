import { expectedSteps } from './departures';
import type { Action, Finish, Step } from './scenario';

const work = { image: 'node:20', steps: [{ work: 'true' }] };
const start: Action = { do: 'start', pipeline: 1, from: '~commit' };
const restart = (job: string): Action => ({ do: 'restart', event: 'p1e1', job });
const finish = (event: string, job: string, more: Partial<Finish> = {}): Action => ({
  do: 'finish',
  event,
  job,
  status: 'SUCCESS',
  ...more,
});

/** Each step names only the builds that it starts, as `RUN JOB`, with the metadata that they received. */
function expected(file: object, ...story: [Action, Record<string, object>?, Step['waiting']?][]) {
  const state: Step['state'] = {};
  const steps = story.map(([action, started = {}, waiting]): Step => {
    const meta = {};
    if (action.do === 'finish') state[action.event][action.job] = action.status;
    for (const [build, received] of Object.entries(started)) {
      const [label, job] = build.split(' ');
      (state[label] ??= {})[job] = 'RUNNING';
      (meta[label] ??= {})[job] = received;
    }
    return { action, state: structuredClone(state), meta, waiting };
  });
  const pipelines = [{ id: 1, yaml: JSON.stringify({ shared: work, ...file }) }];
  return expectedSteps({ name: 'a story', pipelines, steps });
}

describe('a teardown', () => {
  const [setup, teardown] = ['stage@ci:setup', 'stage@ci:teardown'];
  const file = {
    stages: { ci: { requires: ['~commit'], jobs: ['a', 'b', 'join'], setup: work, teardown: work } },
    jobs: { a: { requires: [] }, b: { requires: [] }, join: { requires: ['a', 'b'] } },
  };
  const begun = [
    [start, { [`p1e1 ${setup}`]: {} }],
    [finish('p1e1', setup), { 'p1e1 a': {}, 'p1e1 b': {} }],
  ] as const;

  it('is expected once a join of its stage can no longer be met', async () => {
    const waiting = { p1e1: ['join'] };
    const { steps, departures } = await expected(
      file,
      ...begun,
      [finish('p1e1', 'a'), {}, waiting],
      [finish('p1e1', 'b', { status: 'ABORTED' }), {}, waiting],
    );
    expect(steps.map(({ state }) => state.p1e1[teardown])).toEqual([undefined, undefined, undefined, 'RUNNING']);
    expect(departures).toHaveLength(1);
  });

  it('of a restart is not expected while its join waits for a branch of the first run', async () => {
    const waiting = { p1e2: ['join'] };
    const { steps } = await expected(
      file,
      ...begun,
      [finish('p1e1', 'a', { status: 'FAILURE' })],
      [restart('a'), { [`p1e2 ${setup}`]: {} }],
      [finish('p1e2', setup), { 'p1e2 a': {} }],
      [finish('p1e2', 'a'), {}, waiting],
      [finish('p1e1', 'b', { status: 'ABORTED' }), { [`p1e1 ${teardown}`]: {} }, waiting],
    );
    expect(steps.slice(-2).map(({ state }) => state.p1e2[teardown])).toEqual([undefined, 'RUNNING']);
  });
});

describe('a value that a sibling only inherited', () => {
  const jobs = {
    root: { requires: ['~commit'] },
    a: { requires: ['root'] },
    b: { requires: ['root'] },
    join: { requires: ['a', 'b'] },
  };
  const [old, changed] = [
    { list: [1, 2], deep: { v: 'old' } },
    { list: [9, 2], deep: { v: 'new' } },
  ];
  const undone = (set?: Finish['set']) =>
    [
      [start, { 'p1e1 root': {} }],
      [finish('p1e1', 'root', { set: old }), { 'p1e1 a': old, 'p1e1 b': old }],
      [finish('p1e1', 'a', { set: { list: [9], 'deep.v': 'new' } })],
      [finish('p1e1', 'b', { set }), { 'p1e1 join': old }],
    ] as const;

  it('gives way to the newer write, in lists and objects, even if the sibling set it again', async () => {
    for (const set of [undefined, old]) {
      const { steps } = await expected({ jobs }, ...undone(set));
      expect(steps.at(-1).meta.p1e1.join).toEqual(changed);
    }
  });

  it('gives way in a restart too, unless the restarted job has it from its parent', async () => {
    const { steps } = await expected(
      { jobs },
      ...undone(),
      [restart('root'), { 'p1e2 root': old }],
      [restart('b'), { 'p1e3 b': old }],
    );
    expect(steps.slice(-2).map(({ meta }) => meta)).toEqual([{ p1e2: { root: changed } }, { p1e3: { b: old } }]);
  });
});
