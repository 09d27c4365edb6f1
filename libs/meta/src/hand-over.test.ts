import fc from 'fast-check';
import { endBuildMeta, receiveMeta, startRunMeta } from './hand-over';
import { historyOf } from './history';
import { InMemoryMeta } from './in-memory-meta';
import { mergeNewest, NO_META, rewrite } from './tracked-meta';

const facts = { creator: 'ada', commit: { sha: 'abc', message: 'fix', author: { name: 'Ada' } } };
const own = ({ build, event, commit, ...rest }) => rest;

let lastId = 0;
const identity = (job, more = {}) => ({ pipelineId: 1, runId: 1, jobId: 7, buildId: ++lastId, job, ...more });

function story(given = undefined) {
  const run = new InMemoryMeta(facts, { runId: 1, given });
  const queue = (job, ...parents) => {
    const build = identity(job);
    const received = run.receive(build, parents);
    return { ...build, received, end: (changes = {}) => run.end(build, { ...received, ...changes }) };
  };
  return { run, queue };
}

function fork(rootWrites) {
  const { run, queue } = story();
  const root = queue('root');
  root.end(rootWrites);
  return { run, queue, left: queue('left', root), right: queue('right', root) };
}

it('tells the first build about itself, its run and its commit', () => {
  const first = story({ given: 1 }).queue('main');
  expect(first.received).toEqual({
    given: 1,
    build: { pipelineId: '1', eventId: '1', jobId: '7', buildId: `${first.buildId}`, jobName: 'main', sha: 'abc' },
    event: { creator: 'ada' },
    commit: { message: 'fix', author: { name: 'Ada', username: 'Ada' }, changedFiles: '' },
  });
});

it("never lets an inherited value undo a sibling's write", () => {
  const { run, queue, left, right } = fork({ version: 'old', shape: 'text' });
  left.end({ version: 'new', shape: { now: 'object' } });
  expect(right.end()).toEqual([]);
  expect(own(queue('join', left, right).received)).toEqual({ version: 'new', shape: { now: 'object' } });
  expect(run.values.version).toBe('new');
});

it('gives a key that two builds wrote to the later finisher, with a warning', () => {
  const { queue, left, right } = fork({});
  right.end({ who: 'right', agreed: 1, only: { right: 1 } });
  const conflicts = left.end({ who: 'left', agreed: 1, only: { left: 1 } });
  expect(conflicts.map(({ key, kept, lost }) => [key, kept.job, lost.job])).toEqual([['who', 'left', 'right']]);
  expect(own(queue('join', right, left).received)).toEqual({ who: 'left', agreed: 1, only: { left: 1, right: 1 } });
});

it('does not warn when a build replaces a value that it received', () => {
  expect(fork({ version: 1 }).left.end({ version: 2 })).toEqual([]);
});

it('merges lists by position and keeps null', () => {
  const { queue } = story({ list: [1, 2, 3], gone: 'here' });
  const first = queue('first');
  first.end({ list: [9], gone: null });
  expect(own(queue('second', first).received)).toEqual({ list: [9, 2, 3], gone: null });
});

it("keeps a build's summary and warning from the builds after it", () => {
  const { left } = fork({ meta: { summary: { a: 1 }, other: 1 }, build: { warning: true } });
  expect(left.received.meta).toEqual({ other: 1 });
  expect(left.received.build).not.toHaveProperty('warning');
});

it('treats __proto__ as a plain name', () => {
  const { left } = fork(JSON.parse('{"__proto__":{"polluted":1}}'));
  expect(JSON.stringify(left.received)).toContain('"__proto__":{"polluted":1}');
});

describe('across runs', () => {
  const ran = (job, stamp, run, parents, changes) => {
    const build = identity(job);
    const received = receiveMeta(build, { facts, run, parents }, { stamp });
    const result = endBuildMeta(
      build,
      { run, received, committed: { ...received.values, ...changes } },
      { stamp: stamp + 1 },
    );
    return { pipelineId: 1, job, meta: result.ended, run: result.run };
  };
  const start = startRunMeta({ runId: 1, given: { v: 'given' } }, { stamp: 1 });
  const compile = ran('compile', 10, start, [], { v: 'compile' });
  const test = ran('test', 20, compile.run, [compile], { v: 'test', tested: true });

  it('gives a restarted job what its parent gave it before, and fills the gaps from the old run', () => {
    const from = { facts, inherited: test.run, run: NO_META, parents: [compile] };
    expect(own(receiveMeta(identity('test', { runId: 2 }), from, { stamp: 30 }).values)).toEqual({
      v: 'compile',
      tested: true,
    });
  });

  it('lets values given at a restart win', () => {
    const run = startRunMeta({ runId: 2, given: { v: 'again' } }, { stamp: 29 });
    const from = { facts, inherited: test.run, run, parents: [compile] };
    expect(receiveMeta(identity('test', { runId: 2 }), from, { stamp: 30 }).values.v).toBe('again');
  });

  it('files a parent of another pipeline under sd, which a virtual job does not hand on', () => {
    const build = identity('gate', { pipelineId: 2, virtual: true });
    const run = startRunMeta({ runId: 2, given: { sd: { tag: { name: 'v1' } } } }, { stamp: 29 });
    const received = receiveMeta(build, { facts, run, parents: [compile] }, { stamp: 30 });
    expect(own(received.values)).toEqual({ sd: { tag: { name: 'v1' }, 1: { compile: compile.meta.values } } });
    expect(own(endBuildMeta(build, { run, received }, { stamp: 31 }).ended.values)).toEqual({
      sd: { tag: { name: 'v1' } },
    });
  });

  it('lists every write of a key, oldest first', () => {
    const { writer, history } = historyOf(test.run, [start, compile.meta, test.meta]).find(({ key }) => key === 'v');
    expect(writer.job).toBe('test');
    expect(history.map((write) => [write.value, write.writer.kind])).toEqual([
      ['given', 'start'],
      ['compile', 'build'],
      ['test', 'build'],
    ]);
  });
});

it('merges any two writes to the same result in either order, and knows a writer for every key', () => {
  const { values } = fc.letrec((tie) => ({
    values: fc.dictionary(fc.constantFrom('a', 'b', 'c'), tie('value'), { noNullPrototype: true }),
    value: fc.oneof(
      { maxDepth: 3 },
      fc.constantFrom(1, 2, null),
      fc.array(tie('value'), { maxLength: 3 }),
      tie('values'),
    ),
  }));
  const write = (stamp) => ({ stamp, writer: { kind: 'start' as const, runId: stamp } });
  const property = fc.property(values, values, values, (first, left, right) => {
    const root = rewrite(NO_META, first, write(1));
    const [one, other] = [rewrite(root, left, write(2)), rewrite(root, right, write(3))];
    const merged = mergeNewest(one, other);
    expect(one.values).toEqual(left);
    expect(merged.values).toEqual(mergeNewest(other, one).values);
    expect(historyOf(merged, []).filter(({ writer }) => !writer)).toEqual([]);
  });
  fc.assert(property, { seed: 6, numRuns: 500 });
});
