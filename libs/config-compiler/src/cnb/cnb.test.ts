import { compilePipeline, compileRecorded } from '../compile-pipeline';
import { MemoryCatalog } from '../testing/memory-catalog';

const catalog = new MemoryCatalog();
const compile = (content: string, files: Record<string, string> = {}, name = '.cnb.yml') =>
  compilePipeline({ name, content }, catalog, {
    explain: true,
    readFile: async (file) =>
      file in files
        ? { name: file, content: files[file]! }
        : { unreadable: 'it is missing', excused: file.startsWith('https:') },
  });
const findings = async (content: string, files?: Record<string, string>) =>
  (await compile(content, files)).diagnostics.map(
    ({ file, at, severity, code }) => `${file}:${at?.line} ${severity} ${code}`,
  );
const stepsOf = async (content: string, files?: Record<string, string>) =>
  Object.fromEntries(
    (await compile(content, files)).plan!.jobs.map(({ name, variants }) => [
      name,
      variants[0].commands.map((step) => step.command),
    ]),
  );

it('makes a job of each pipeline, in a list or a map, and a step of each job', async () => {
  const { plan } = await compile(`
    main:
      push: [{stages: [ls, ls, {name: 构建 镜像, jobs: {a: x, sd-b: y}}]}, {}]
    $:
      tag_push: {release: {stages: [{name: 1.10, script: true}]}}`);
  expect(plan!.jobs.map(({ name, variants }) => [name, ...variants[0].commands.map((step) => step.name)])).toEqual([
    ['main-push', 'ls', 'ls-2', 'a', '_sd-b'],
    ['main-push-1'],
    ['tag_push-release', '1-10'],
  ]);
  expect(plan!.graph.edges.map(({ src }) => src)).toEqual(['~commit', '~commit', '~tag']);
});

it('tells the dialect by the content, if the name does not', async () => {
  expect((await compile('main: {push: [{stages: [ls]}]}', {}, 'ci.yaml')).plan!.dialect).toBe('cnb');
  expect((await compile('.a: [{}]\nmain:\n  push: !reference [.a]', {}, 'ci.yaml')).plan!.dialect).toBe('cnb');
  expect((await compile('jobs: {push: {image: x, steps: [ls]}}', {}, 'ci.yaml')).plan!.dialect).toBe('screwdriver');
});

describe('includes', () => {
  const files = {
    'ci/base.yml':
      'include: [ci/shared.yml]\n.greet: {script: old, retry: 1}\nmain:\n  push:\n    build:\n      env: {A: base, B: base}\n      stages: [first]\n  tag_push: [{stages: [list]}]',
    'ci/shared.yml': '.both: [one, two]\ndev: {push: [{stages: [shared]}]}',
  };
  const file = `include: [./ci/base.yml, ci/shared.yml, {path: none.yml, ignoreError: true}, {config: {dev: {push: [{stages: [inline]}]}}}]
.greet: {script: new}
main:
  push:
    build:
      env: {B: mine}
      stages: [!reference [.greet], !reference [.both], !reference [.both, "1"]]
  tag_push: {loses: {stages: [map]}}`;

  it('merge maps, append lists, prefer a list to a map, and replace a fragment whole', async () => {
    expect(await stepsOf(file, files)).toEqual({
      'dev-push': ['shared'],
      'dev-push-1': ['inline'],
      'main-push-build': ['first', 'new', 'one', 'two', 'two'],
      'main-tag_push': ['list'],
    });
    expect((await compile(file, files)).plan!.jobs[2]!.variants[0].cnb!.stages[1]!.jobs[0]!.retry).toBeUndefined();
  });

  it('are explained by file and line', async () => {
    const { values } = (await compile(file, files)).explanation![2]!;
    const base = { kind: 'file', file: 'ci/base.yml', line: 6 };
    expect(values.filter(({ field }) => field === 'env')).toMatchObject([
      { name: 'A', origin: base },
      { name: 'B', value: 'mine', origin: { file: '.cnb.yml', line: 6 }, overrode: [{ value: 'base', origin: base }] },
    ]);
    expect(values.find(({ name }) => name === 'one')).toMatchObject({
      field: 'stages',
      origin: { file: 'ci/shared.yml', line: 1 },
    });
  });

  it('give the same plan again from their record', async () => {
    const record = Object.entries({ '.cnb.yml': file, ...files }).map(([name, text]) => ({
      name,
      base64: Buffer.from(text).toString('base64'),
    }));
    expect((await compileRecorded({ files: record }, catalog)).plan).toEqual((await compile(file, files)).plan);
  });

  it('have their problems reported in their own file', async () => {
    expect(await findings('include: [a.yml]', { 'a.yml': 'main:\n  push:\n    - env: [A]' })).toEqual([
      'a.yml:3 error wrong-type',
    ]);
    expect(await findings('include: [a.yml]', { 'a.yml': '\ninclude: [a.yml]' })).toEqual(['a.yml:2 error cycle']);
    expect(await findings('include:\n  - none.yml')).toEqual(['.cnb.yml:2 error unreadable-include']);
  });

  it('excuse a reference into a file that only a server could read', async () => {
    expect(
      await findings(
        'include: [https://example.com/a/-/blob/main/b.yml]\nmain: {push: [{stages: [!reference [.there]]}]}',
      ),
    ).toEqual(['.cnb.yml:1 warning unreadable-include', '.cnb.yml:2 warning unknown-reference']);
  });

  it('are at most 50', async () => {
    const many = Object.fromEntries(Array.from({ length: 51 }, (_, n) => [`${n}.yml`, '.a: 1']));
    expect(await findings(`include: [${Object.keys(many)}]`, many)).toEqual([
      '.cnb.yml:undefined error limit-exceeded',
    ]);
  });
});

it('refuses references that go in a circle or multiply', async () => {
  expect(await findings('.a: !reference [.b]\n.b: !reference [.a, x]')).toContain('.cnb.yml:1 error limit-exceeded');
  const layers = Array.from({ length: 9 }, (_, n) => `.${n + 1}x: [${Array(9).fill(`!reference [.${n}x]`)}]`);
  expect(await findings(['.0x: a', ...layers].join('\n'))).toEqual(['.cnb.yml:undefined error limit-exceeded']);
});

it.each([
  ['main:\n  psuh: []\n  push: []', '2 warning unknown-event'],
  ['$:\n  vscode: [{}]', '2 warning unsupported'],
  ['name: x', '1 error no-pipelines', '1 warning unknown-key'],
  ['"**":\n  "crontab: 0 1 * * *": []', '2 error bad-schedule'],
  ['main:\n  "crontab: 0 25 * * *": []', '2 error bad-schedule'],
  ['"(main":\n  push: []', '1 warning invalid-name'],
  ['main:\n  push: !reference [.none]', '2 error unknown-reference'],
])('finds the problem in %j', async (file, ...expected) => {
  expect(await findings(file)).toEqual(expected.map((each) => `.cnb.yml:${each}`));
});

it.each([
  ['allow_failure: true', 'warning unknown-key'],
  ['services: [vscode]', 'warning unsupported'],
  ['docker: {volumes: [/a:rww]}', 'warning invalid-value'],
  ['lock: {cancel-in-wait: true}', 'warning ignored-key'],
  ['env: {a-b: 1}', 'warning invalid-name'],
  ['stages: [{type: git:release}]', 'warning unsupported'],
  ['stages: [{scripts: ls}]', 'warning unsupported', 'warning unknown-key'],
  ['stages: [{script: [echo a: b]}]', 'error wrong-type'],
  ['stages: [{script: ls, settings: {a: 1}}]', 'warning ignored-key'],
  ['stages: [{script: ls, timeout: 30}]', 'warning value-changed'],
  ['stages: [{script: ls, timeout: 1d}]', 'error invalid-value'],
  ['stages: [{type: cnb:await}]', 'warning missing-key'],
  ['stages: [{type: cnb:await, optionsFrom: f.yml}]'],
  ['stages: [{type: testing:coverage, options: {lines: 120}}]', 'warning invalid-value'],
  ['stages: [{type: testing:coverage, options: {lines: $MINIMUM}}]'],
  ['env: null, stages: null'],
  ['services: [null], stages: [null, {script: [null, ls]}, {jobs: {a: null}}]'],
])('judges the pipeline {%s}', async (pipeline, ...expected) => {
  expect(await findings(`main:\n  push:\n    - {${pipeline}}`)).toEqual(expected.map((each) => `.cnb.yml:3 ${each}`));
});

it('reports a line under an anchor once', async () => {
  expect(await findings('.p: &p [{typo: 1}]\nmain: {push: *p, tag_push: *p}')).toEqual([
    '.cnb.yml:1 warning unknown-key',
  ]);
});
