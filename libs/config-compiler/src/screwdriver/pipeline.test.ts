import { pipelineValidatorAnswer } from '../validator-answers';
import { MemoryCatalog } from '../testing/memory-catalog';

const catalog = new MemoryCatalog();
const shared = { image: 'node', steps: [{ test: 'true' }] };
const findings = async (file: string | object) =>
  (await catalog.compile(file)).diagnostics.map(({ severity, code, path }) => `${severity} ${code} ${path?.join('.')}`);

it('merges maps, unites lists and replaces the rest of shared', async () => {
  const { a, b } = await catalog.jobs({
    shared: {
      ...shared,
      environment: { A: 1, B: 1 },
      secrets: ['S'],
      sourcePaths: 'src/',
      settings: { slack: 'c' },
      parameters: { p: 'x' },
    },
    jobs: {
      a: {
        environment: { B: [2], C: null },
        secrets: ['T', 'S'],
        sourcePaths: ['lib/'],
        parameters: { q: 'y' },
        steps: ['ls'],
      },
      b: { settings: {} },
    },
  });
  expect(a).toEqual({
    image: 'node',
    commands: [{ name: 'step-1', command: 'ls' }],
    environment: { A: '1', B: '[2]', C: 'null' },
    secrets: ['S', 'T'],
    sourcePaths: ['src/', 'lib/'],
    parameters: { q: 'y' },
    settings: { slack: 'c' },
    annotations: {},
  });
  expect(b!.settings).toEqual({});
});

it('makes one variant for each combination, the last variable changing fastest', async () => {
  const plan = await catalog.plan({
    shared,
    jobs: { a: { image: '{{OS}}:{{V}}', matrix: { OS: ['x', 'y'], V: [0, 1] } } },
  });
  expect(plan.jobs[0]!.variants.map(({ image }) => image)).toEqual(['x:0', 'x:1', 'y:0', 'y:1']);
});

it('gives each job its cache, unless it declines', async () => {
  const cache = { pipeline: ['~/.npm'], job: { a: ['out/'] } };
  const { a, b } = await catalog.jobs({ shared, cache, jobs: { a: {}, b: { cache: false } } });
  expect([a!.cache, b!.cache]).toEqual([{ pipeline: ['~/.npm'], event: [], job: ['out/'] }, undefined]);
});

it('ties a stage together with a setup and a teardown', async () => {
  const plan = await catalog.plan({
    shared,
    stages: { ci: { jobs: ['a', 'b'], requires: '~commit', teardown: { steps: ['clean'] } } },
    jobs: { a: {}, b: { requires: 'a' }, after: { requires: ['~stage@ci'] } },
  });
  expect(plan.graph.edges).toEqual([
    { src: 'stage@ci:setup', dest: 'a' },
    { src: 'a', dest: 'b', join: true },
    { src: 'stage@ci:teardown', dest: 'after' },
    { src: '~commit', dest: 'stage@ci:setup' },
    { src: 'b', dest: 'stage@ci:teardown', join: true },
  ]);
  expect(plan.graph.nodes.filter(({ virtual }) => virtual)).toEqual([
    { name: 'stage@ci:setup', virtual: true, stageName: 'ci' },
  ]);
  expect(plan.stages).toEqual({ ci: { jobs: ['a', 'b'], requires: ['~commit'] } });
});

it("has lists in the plan, where the validator's answer repeats a lone string of shared", async () => {
  const compilation = await catalog.compile({ shared: { ...shared, requires: '~commit' }, jobs: { a: {} } });
  expect(compilation.plan!.jobs[0]!.variants[0].requires).toEqual(['~commit']);
  expect(pipelineValidatorAnswer(compilation)).toMatchObject({ jobs: { a: [{ requires: '~commit' }] } });
});

it('treats __proto__ and constructor as plain names', async () => {
  const compilation = await catalog.compile(`
    shared: {image: x, steps: [{__proto__: a}, {constructor: b}], parameters: {__proto__: p}}
    cache: {job: {__proto__: [out]}}
    jobs: {__proto__: {}, constructor: {requires: __proto__}}`);
  const { jobs } = JSON.parse(JSON.stringify(pipelineValidatorAnswer(compilation)));
  expect(Object.keys(jobs)).toEqual(['__proto__', 'constructor']);
  expect(compilation.plan!.jobs.map(({ variants }) => variants[0].cache!.job)).toEqual([['out'], []]);
  expect(JSON.stringify(jobs.constructor[0].parameters)).toBe('{"__proto__":"p"}');
  expect(compilation.diagnostics).toEqual([]);
});

it('takes the document that says version 4', async () => {
  const jobs = await catalog.jobs('other: tool\n---\nversion: 4\njobs: {a: {image: x, steps: [ls]}}');
  expect(Object.keys(jobs)).toEqual(['a']);
});

it.each<[object, string]>([
  [{ steps: ['a', { 'step-1': 'b' }] }, 'error duplicate-step jobs.a.steps.1.step-1'],
  [{ steps: [{ 'sd-x': 'a' }] }, 'error reserved-name jobs.a.steps.0.sd-x'],
  [{ steps: [{ 'teardown-x': 'a' }, { y: 'b' }] }, 'error teardown-order jobs.a.steps.1.y'],
  [{ steps: [{ x: { command: 'a', locked: true } }] }, 'error unknown-key jobs.a.steps.0.x.locked'],
  [{ steps: [{ x: 'a', y: 'b' }] }, 'error invalid-step jobs.a.steps.0'],
  [{ image: 'node:{{V}}' }, 'error unknown-variable jobs.a.image'],
  [{ image: 'node:{{V}}', environment: { V: '$(id)' } }, 'error invalid-value jobs.a.image'],
  [{ matrix: { A: [1, 2, 3, 4, 5, 6], B: [1, 2, 3, 4, 5] } }, 'error limit-exceeded jobs.a.matrix'],
  [{ matrix: { A: [] } }, 'error invalid-value jobs.a.matrix.A'],
  [{ cache: false }, 'error missing-cache jobs.a.cache'],
  [{ requires: 'stage@none' }, 'error unknown-stage jobs.a.requires.0'],
  [{ requires: '~commit:/(/' }, 'error invalid-value jobs.a.requires'],
  [{ requires: '~a' }, 'error cycle jobs.a.requires.0'],
  [{ freezeWindows: '* * * * *' }, 'error bad-schedule jobs.a.freezeWindows'],
  [{ settings: { email: { addresses: ['nobody'] } } }, 'error invalid-value jobs.a.settings.email.addresses.0'],
  [{ annotations: { 'screwdriver.cd/sdAdminX': 1 } }, 'error reserved-name jobs.a.annotations.screwdriver.cd/sdAdminX'],
  [{ requires: ['b'] }, 'warning unknown-job jobs.a.requires.0'],
  [{ blockedBy: ['~b'] }, 'warning unknown-job jobs.a.blockedBy.0'],
  [{ order: ['test'] }, 'warning ignored-key jobs.a.order'],
  [{ settings: { emial: 'a@example.com' } }, 'warning unknown-key jobs.a.settings.emial'],
  [
    { annotations: { 'screwdriver.cd/chainPR': true } },
    'warning misplaced-annotation jobs.a.annotations.screwdriver.cd/chainPR',
  ],
  [{ annotations: { timeout: 5 } }, 'warning unknown-annotation jobs.a.annotations.timeout'],
  [
    { annotations: { 'screwdriver.cd/buildPeriodically': 'H 24 * * *' } },
    'warning bad-schedule jobs.a.annotations.screwdriver.cd/buildPeriodically',
  ],
])('finds exactly one problem in the job %j', async (job, expected) => {
  expect(await findings({ shared, jobs: { a: job } })).toEqual([expected]);
});

it.each<[string, boolean]>([
  ["o'hara+ci@mail-1.example.com", true],
  ['開発@例え.テスト', true],
  ['ci@example.xn--p1ai', true],
  ['ci@example.com?', false],
  ['ci@example.com/team', false],
  ['ci@-example.com', false],
  ['ci@example-.com', false],
  ['ci@10.0.0.12', false],
])('tells whether %s is an e-mail address', async (email, valid) => {
  const expected = valid ? [] : ['error invalid-value jobs.a.settings.email'];
  expect(await findings({ shared, jobs: { a: { settings: { email } } } })).toEqual(expected);
});

it('subscribes to a branch whose name has an ideographic space, but no plain one', async () => {
  const subscribing = (branch: string) =>
    findings({ shared, jobs: { a: {} }, subscribe: { scmUrls: [{ [`git@example.com:a/b.git#${branch}`]: ['~pr'] }] } });
  expect(await subscribing('機能\u3000一')).toEqual([]);
  expect(await subscribing('機能 一')).toEqual([expect.stringMatching(/^error invalid-name/)]);
});

it('passes over a stage that lists its own setup and teardown', async () => {
  const listing = (jobs: string[]) => ({ shared, stages: { s: { jobs } }, jobs: { a: {} } });
  const file = listing(['stage@s:setup', 'a', 'stage@s:teardown']);
  expect(await findings(file)).toEqual(['warning ignored-key stages.s.jobs.0', 'warning ignored-key stages.s.jobs.2']);
  expect(await catalog.plan(file)).toEqual(await catalog.plan(listing(['a'])));
});

it('keeps the members of a stage inside it', async () => {
  const stages = { s: { jobs: ['a', 'x'] }, t: { jobs: ['a'] } };
  expect(await findings({ shared, stages, jobs: { a: { requires: '~commit', sourcePaths: 'src/' } } })).toEqual([
    'error unknown-job stages.s.jobs.1',
    'error stage-member stages.t.jobs.0',
    'error stage-member jobs.a.requires.0',
    'error stage-member jobs.a.sourcePaths',
  ]);
});

it('reports problems of structure and meaning in one pass, each once, and none that follows from another', async () => {
  const { diagnostics } = await catalog.compile(
    [
      'shared:',
      '  steps: [sd-x: ls]',
      '  environment: {V: 1.10}',
      'jobs:',
      '  build: {imgae: x, requires: test}',
      '  test: {image: 5, requires: [build, biuld]}',
    ].join('\n'),
  );
  expect(diagnostics.map(({ at, code, help }) => [at!.line, code, help])).toEqual([
    [2, 'reserved-name', 'rename it'],
    [3, 'value-changed', "write it in quotes: '1.10'"],
    [5, 'unknown-key', 'did you mean "image"?'],
    [5, 'cycle', 'remove one of these requirements'],
    [6, 'wrong-type', "write it in quotes: '5'"],
    [6, 'unknown-job', 'did you mean "build"?'],
  ]);
  expect(diagnostics[3]!.message).toContain('build → test → build');
});

describe('limits', () => {
  const chain = (length: number) =>
    Object.fromEntries(
      Array.from({ length }, (_, n) => [`j${n}`, { requires: n + 1 < length ? `j${n + 1}` : '~commit' }]),
    );

  it('takes a chain of 5,000 jobs, and no more', async () => {
    expect((await catalog.plan({ shared, jobs: chain(5000) })).graph.edges).toHaveLength(5000);
    expect(await findings({ shared, jobs: chain(5001) })).toEqual(['error limit-exceeded jobs']);
  });

  it('refuses a small file that would give a huge plan', async () => {
    const large = { image: 'x', steps: ['x'.repeat(100_000)] };
    expect(await findings({ shared: large, jobs: chain(1000) })).toEqual(['error limit-exceeded ']);
  });

  it('stops after 100 errors, and says so', async () => {
    const { diagnostics } = await catalog.compile({ jobs: chain(200) });
    expect([diagnostics.length, diagnostics.at(-1)!.code]).toEqual([101, 'too-many-problems']);
  });
});
