import { formatDiagnostic } from '@pawl/config-schema';
import { MemoryCatalog } from '../testing/memory-catalog';
import { compileJobTemplate } from './compile-job-template';

let catalog: MemoryCatalog;

beforeEach(async () => {
  catalog = new MemoryCatalog();
  const steps = [{ install: 'npm ci' }, { scan: { command: 'audit', locked: true } }, { 'teardown-tidy': 'rm' }];
  const config = { image: 'lts', steps, environment: { MODE: 'strict' }, parameters: { a: '1', b: '1', c: '1' } };
  await catalog.publish('job', 'base/node@1.0.0', config, { images: { lts: 'node:20', next: 'node:22' } });
  catalog.tags.set('stable', '1.0.0');
});

const using = (job: object, rest: object = {}) => ({
  ...rest,
  jobs: { main: { template: 'base/node@stable', ...job } },
});
const stepsOf = async (job: object, rest?: object) =>
  (await catalog.jobs(using(job, rest)))['main']!.commands.map(({ name, command }) => `${name}=${command}`);
const codesOf = async (file: object) =>
  (await catalog.compile(file)).diagnostics.map(({ severity, code }) => `${severity} ${code}`);

describe('a job template', () => {
  it('has its steps wrapped and replaced, with teardown steps last', async () => {
    const steps = [
      { postscan: 'p' },
      { install: 'yarn' },
      { preinstall: 'q' },
      { 'teardown-mine': 'm' },
      { 'teardown-tidy': 't' },
    ];
    expect(await stepsOf({ steps })).toEqual([
      'preinstall=q',
      'install=yarn',
      'scan=audit',
      'postscan=p',
      'teardown-mine=m',
      'teardown-tidy=t',
    ]);
  });

  it('runs only what "order" lists', async () => {
    const job = { order: ['teardown-tidy', 'mine', 'scan', 'typo'], steps: [{ mine: 'm' }, { left: 'l' }] };
    expect(await stepsOf(job)).toEqual(['mine=m', 'scan=audit', 'teardown-tidy=rm']);
    expect(await codesOf(using(job))).toEqual(['warning unknown-step', 'warning unused-step']);
    expect(await codesOf(using({ order: ['install'] }))).toEqual(['error locked-step']);
  });

  it('says who locked a step', async () => {
    const { diagnostics } = await catalog.compile(
      'jobs:\n  main:\n    template: base/node@stable\n    steps:\n      - scan: skip\n',
    );
    expect(diagnostics.map(formatDiagnostic).join('\n').split('\n')).toEqual([
      `screwdriver.yaml:5:9: warning: job "main" cannot replace locked step "scan"; the template's step will run [locked-step]`,
      '  5 |       - scan: skip',
      '    |         ^^^^',
      '  note: locked by base/node@1.0.0, resolved from "base/node@stable"',
      '  help: remove this step, or rename it "postscan" to run after the locked one',
    ]);
  });

  it('takes shared steps beside its own only with the annotation', async () => {
    const [job, rest] = [
      { steps: [{ install: 'yarn' }] },
      { shared: { steps: [{ preinstall: 'p' }, { install: 'no' }] } },
    ];
    expect((await stepsOf(job, rest))[0]).toBe('install=yarn');
    const annotations = { 'screwdriver.cd/mergeSharedSteps': true };
    expect((await stepsOf({ ...job, annotations }, rest)).slice(0, 2)).toEqual(['preinstall=p', 'install=yarn']);
  });

  it("resolves aliases last, and gives way to the job's and the pipeline's parameters", async () => {
    const { main } = await catalog.jobs(
      using({ parameters: { a: 'job' } }, { shared: { image: 'next' }, parameters: { b: 'all' } }),
    );
    expect([main!.image, main!.parameters]).toEqual(['node:22', { a: 'job', c: '1' }]);
    expect(main!.environment).toMatchObject({ SD_TEMPLATE_FULLNAME: 'base/node', SD_TEMPLATE_VERSION: '1.0.0' });
  });

  it("keeps the job's matrix", async () => {
    expect((await catalog.plan(using({ matrix: { V: [1, 2] } }))).jobs[0]!.variants).toHaveLength(2);
  });

  it('is looked up once for all jobs, and warns of deprecation at each line that names it', async () => {
    catalog.published[0]!.deprecation = 'use base/node@2';
    const { diagnostics } = await catalog.compile(
      'jobs:\n  a: {template: base/node@1}\n  b: {template: base/node@1}\n',
    );
    expect(catalog.lookUps).toBe(1);
    expect(diagnostics.map(({ at, message }) => [at!.line, message])).toEqual(
      [2, 3].map((line) => [line, 'base/node@1.0.0 is deprecated: use base/node@2']),
    );
  });

  it('is in the default namespace if it has a bare name', async () => {
    expect(await codesOf(using({ template: 'node@1' }))).toEqual(['error unknown-template']);
    await catalog.publish('job', 'node@1.0.0', { image: 'x', steps: ['ls'] });
    expect((await catalog.jobs(using({ template: 'node@1' })))['main']!.environment).toMatchObject({
      SD_TEMPLATE_FULLNAME: 'node',
      SD_TEMPLATE_NAMESPACE: 'default',
    });
  });

  it('is told what its unquoted version should be', async () => {
    const content =
      'name: a\nversion: 1.10\ndescription: d\nmaintainer: m@example.com\nconfig: {image: x, steps: [ls]}';
    const { diagnostics } = await compileJobTemplate({ name: 't', content }, catalog);
    expect(diagnostics).toMatchObject([{ at: { line: 2, column: 10 }, help: "write it in quotes: '1.10'" }]);
  });

  it('is composed from at most 32 others', async () => {
    await catalog.publish('job', 'c/c@0.0.0', { image: 'x', steps: ['ls'] });
    const extend = (n: number) => catalog.publish('job', `c/c@${n}.0.0`, { template: `c/c@${n - 1}` });
    for (let n = 1; n <= 32; n += 1) expect(await extend(n)).toEqual([]);
    expect(await extend(33)).toMatchObject([{ code: 'limit-exceeded' }]);
  });
});

describe('a pipeline template', () => {
  beforeEach(async () => {
    await catalog.publish('job', 'web/app@2.0.0', { template: 'base/node@stable', steps: [{ postscan: 'build' }] });
    await catalog.publish('pipeline', 'web/service@1.2.0', {
      shared: { environment: { A: 'template', B: 'template', C: 'template' } },
      parameters: { size: { value: 's', description: 'How large' } },
      cache: { event: ['old'], job: { main: ['kept'] } },
      jobs: { main: { template: 'web/app@2', requires: '~commit' } },
    });
  });
  const template = 'web/service@1';

  it("lies under the user's shared, which lies under the user's job", async () => {
    const file = {
      template,
      shared: { environment: { B: 'shared', C: 'shared' } },
      parameters: { size: { value: 'l' } },
      cache: { event: ['new'] },
      stages: { extra: { jobs: ['mine'] } },
      jobs: { main: { environment: { C: 'job' }, sourcePaths: 'src/' }, mine: { image: 'x', steps: ['ls'] } },
    };
    const { main, mine } = await catalog.jobs(file);
    expect(main).toMatchObject({
      environment: { A: 'template', B: 'shared', C: 'job', SD_PIPELINE_TEMPLATE_VERSION: '1.2.0' },
      sourcePaths: ['src/'],
      cache: { event: ['new'], job: ['kept'] },
    });
    expect([mine!.environment['A'], mine!.environment['B'], mine!.stage]).toEqual([
      undefined,
      'shared',
      { name: 'extra' },
    ]);
    expect((await catalog.plan(file)).parameters).toEqual({ size: { value: 'l', description: 'How large' } });
  });

  it('keeps its steps from the user', async () => {
    expect(await codesOf({ template, jobs: { main: { steps: [{ install: 'x' }] } } })).toEqual([
      'error not-customizable',
    ]);
    expect(await codesOf({ template, shared: { steps: ['x'] } })).toEqual(['error unknown-key']);
  });

  it('is published with a cycle or without an image, which its user may mend', async () => {
    const diagnostics = await catalog.publish('pipeline', 'a/b@1.0.0', {
      jobs: { a: { requires: 'a', steps: ['ls'] } },
    });
    expect(diagnostics).toMatchObject([{ severity: 'warning', code: 'cycle' }]);
    expect(await codesOf({ template: 'a/b@1' })).toEqual(['error missing-image', 'error cycle']);
    expect(await codesOf({ template: 'a/b@1', shared: { image: 'x', requires: '~pr' } })).toEqual([]);
  });

  it('has its faulty annotations shown to its user, unless they are overridden', async () => {
    const annotations = { 'screwdriver.cd/chainPRs': true, 'screwdriver.cd/restrictPR': 'forks' };
    await catalog.publish('pipeline', 'a/b@1.0.0', { annotations, jobs: { a: { image: 'x', steps: ['ls'] } } });
    const file = { template: 'a/b@1', annotations: { 'screwdriver.cd/restrictPR': 'fork' } };
    expect((await catalog.compile(file)).diagnostics).toMatchObject([
      { code: 'unknown-annotation', path: ['template'], note: 'it comes from the template a/b@1.0.0' },
    ]);
  });

  it('is listed in the plan with every template behind it', async () => {
    expect(
      (await catalog.plan({ template })).templates.map(({ kind, requested, version, via, jobs }) => [
        kind,
        requested,
        version,
        via,
        jobs,
      ]),
    ).toEqual([
      ['pipeline', 'web/service@1', '1.2.0', undefined, ['main']],
      ['job', 'web/app@2', '2.0.0', 'web/service@1.2.0', ['main']],
      ['job', 'base/node@stable', '1.0.0', 'web/app@2.0.0', ['main']],
    ]);
  });

  it('gives the same plan again from the recorded versions, whatever was published since', async () => {
    const plan = await catalog.plan({ template });
    await catalog.publish('job', 'web/app@2.1.0', { image: 'other', steps: ['ls'] });
    expect(await catalog.plan({ template })).not.toEqual(plan);
    const record = new MemoryCatalog();
    record.resolve = (kind, name) =>
      catalog.resolve(kind, name, plan.templates.find((use) => use.name === name)?.version);
    expect(JSON.stringify(await record.plan({ template }))).toBe(JSON.stringify(plan));
  });

  it('is explained value by value, down to the ancestor that gave it', async () => {
    const file = `template: ${template}\nshared:\n  environment: {MODE: shared}\njobs:\n  main:\n    environment:\n      MODE: mine\n`;
    const { values } = (await catalog.compile(file, { explain: true })).explanation![0]!;
    const base = { kind: 'template', template: 'base/node@1.0.0', via: 'web/app@2.0.0' };
    expect(values.find(({ name }) => name === 'MODE')).toEqual({
      field: 'environment',
      name: 'MODE',
      value: 'mine',
      origin: { kind: 'file', file: 'screwdriver.yaml', line: 7 },
      overrode: [
        { value: 'shared', origin: { kind: 'file', file: 'screwdriver.yaml', line: 3 } },
        { value: 'strict', origin: base },
      ],
    });
    expect(values.find(({ name }) => name === 'scan')).toMatchObject({ origin: base, note: 'locked' });
    expect(values.find(({ name }) => name === 'postscan')!.origin).toEqual({
      kind: 'template',
      template: 'web/app@2.0.0',
    });
    expect(values.find(({ name }) => name === 'A')!.origin).toEqual({
      kind: 'template',
      template: 'web/service@1.2.0',
    });
  });
});
