import { FILE_KINDS, formatDiagnostic, hasErrors, jsonSchemaOf, type SourceFile } from '@pawl/config-schema';
import Ajv from 'ajv';
import fc from 'fast-check';
import { stringify } from 'yaml';
import { compileJobTemplate, compilePipeline, compilePipelineTemplate } from '.';
import { MemoryCatalog } from './testing/memory-catalog';

const seed = 20_251;
const catalog = new MemoryCatalog();

const job = {
  image: 'node:{{V}}',
  matrix: { V: [1, 2] },
  environment: { A: 'a' },
  annotations: { 'screwdriver.cd/timeout': 5 },
  settings: { email: ['a@example.com'] },
  parameters: { p: { value: ['x'], description: 'd' } },
  secrets: ['S'],
  freezeWindows: '* * ? * 1',
  steps: ['ls', { a: 'b' }, { 'teardown-c': { command: 'd' } }],
};
const pipeline = {
  shared: job,
  cache: { job: { a: ['x'] } },
  subscribe: { scmUrls: [{ 'https://example.com/a/b.git': ['~commit'] }] },
  stages: { s: { jobs: ['a'], requires: ['~commit'], setup: { steps: ['x'] } } },
  jobs: { a: {}, b: { requires: ['stage@s'], blockedBy: '~a', template: 't/t@1', order: ['a'] } },
};
const header = { namespace: 'n', name: 'n', version: '1.0', description: 'd', maintainer: 'm@example.com' };
const samples = {
  pipeline,
  'job-template': { ...header, images: { x: 'y' }, config: { ...job, template: 't/t@1' } },
  'pipeline-template': { ...header, config: pipeline },
};
const templated = { template: 't/p@1', shared: { image: 'x' }, jobs: { a: { requires: [] } }, parameters: { p: 'x' } };
const cnb = {
  '.fragment': { script: ['a', 'b'] },
  include: [{ config: { $: { tag_push: [{ stages: ['x'] }] } } }],
  main: {
    push: {
      one: {
        docker: { build: { dockerfile: 'D', by: 'a,b' }, volumes: ['g:/a:cow'] },
        lock: { key: 'k', wait: true },
        ifModify: ['**'],
        env: { A: 1 },
        stages: [
          {
            name: 's',
            jobs: { a: { image: 'p', settings: { a: [1] } }, b: { type: 'cnb:resolve', options: { key: 'k' } } },
          },
        ],
        endStages: [{ script: 'x', timeout: '1m', exports: { info: 'A' } }],
      },
    },
    'crontab: 0 1 * * *': [{ stages: ['x'] }],
  },
};

beforeAll(async () => {
  await catalog.publish('job', 't/t@1.0.0', { image: 'x', steps: [{ a: { command: 'x', locked: true } }] });
  await catalog.publish('pipeline', 't/p@1.0.0', pipeline);
});

const words = [
  '__proto__',
  'constructor',
  'toString',
  '',
  'a',
  'b',
  's',
  '~a',
  'stage@s',
  'stage@s:setup',
  't/t@1',
  '<<',
  ...Object.keys({ ...job, ...pipeline }),
  'template',
  'requires',
  'order',
];
const word = fc.constantFrom(...words);
const anyValue = fc.anything({
  key: word,
  values: [word, fc.integer(), fc.boolean(), fc.constant(null)],
  maxDepth: 2,
  maxKeys: 3,
});

/** A valid file with a few of its values, at any depth, replaced or renamed. */
const mutated = (sample: object) =>
  fc.array(fc.tuple(fc.nat(), anyValue, fc.option(word, { freq: 2 })), { maxLength: 3 }).map((edits) => {
    const file = JSON.parse(JSON.stringify(sample));
    const slotsOf = (node: Record<string, unknown>): [Record<string, unknown>, string][] =>
      Object.entries(node).flatMap(([key, value]) => [
        [node, key] as [Record<string, unknown>, string],
        ...(value && typeof value === 'object' ? slotsOf(value as Record<string, unknown>) : []),
      ]);
    for (const [index, value, name] of edits) {
      const slots = slotsOf(file);
      const [node, key] = slots[index % slots.length]!;
      const property = {
        value: JSON.parse(JSON.stringify(value)),
        enumerable: true,
        writable: true,
        configurable: true,
      };
      Object.defineProperty(node, Array.isArray(node) ? key : (name ?? key), property);
    }
    return file as object;
  });

async function expectResultOrErrors(source: SourceFile) {
  const { plan, diagnostics } = await compilePipeline(source, catalog, { explain: true });
  const outcomes = [
    { result: plan, diagnostics },
    ...(await Promise.all([compileJobTemplate(source, catalog), compilePipelineTemplate(source, catalog)])).map(
      ({ template, diagnostics }) => ({ result: template, diagnostics }),
    ),
  ];
  for (const { result, diagnostics } of outcomes) {
    expect(result === undefined).toBe(hasErrors(diagnostics));
    diagnostics.forEach(formatDiagnostic);
  }
  for (const { variants } of plan?.jobs ?? []) expect(variants.length).toBeGreaterThan(0);
}

describe('any input gives either a result or errors', () => {
  const files = fc
    .oneof(...[...Object.values(samples), templated, cnb].map(mutated))
    .map((file) => stringify(file) ?? '');

  it('holds for damaged structures', () =>
    fc.assert(
      fc.asyncProperty(files, (content) => expectResultOrErrors({ name: 'f.yaml', content })),
      { seed, numRuns: 400 },
    ));

  it('holds for damaged text', () => {
    const noise = fc.constantFrom(
      ...'\t\n\0"\'[]{}:-#&*!|>?%,\ud800',
      '&a ',
      '*a',
      '<<: ',
      '---\n',
      '!!binary ',
      '!!set ',
      '!reference ',
      '2024-01-01',
    );
    const damaged = fc
      .tuple(files, fc.array(fc.tuple(fc.nat(), noise), { minLength: 1, maxLength: 4 }))
      .map(([text, edits]) =>
        edits.reduce((now, [at, added]) => now.slice(0, at % now.length) + added + now.slice(at % now.length), text),
      );
    return fc.assert(
      fc.asyncProperty(damaged, (content) => expectResultOrErrors({ name: 'f.yaml', content })),
      { seed, numRuns: 300 },
    );
  });

  it('holds for any bytes', () =>
    fc.assert(
      fc.asyncProperty(fc.uint8Array(), (content) => expectResultOrErrors({ name: 'f.yaml', content })),
      { seed, numRuns: 200 },
    ));
});

it('keeps a locked step through every override and composition', async () => {
  const name = fc.constantFrom('a', 'guard', 'preguard', 'postguard', 'teardown-guard', 'teardown-a');
  const body = fc.constantFrom<unknown>('changed', { command: 'changed' }, { command: 'changed', locked: false });
  const overrides = (value: fc.Arbitrary<unknown>) =>
    fc.record(
      {
        steps: fc
          .uniqueArray(name, { minLength: 1 })
          .chain((names) => fc.tuple(...names.sort().map((each) => value.map((command) => ({ [each]: command }))))),
        order: fc.uniqueArray(name, { minLength: 4 }),
        annotations: fc.constant({ 'screwdriver.cd/mergeSharedSteps': true }),
      },
      { requiredKeys: [] },
    );
  const plain = overrides(fc.constant('changed'));
  let compiled = 0;
  const property = fc.asyncProperty(
    fc.constantFrom('guard', 'teardown-guard'),
    fc.array(overrides(body), { maxLength: 3 }),
    plain,
    plain,
    fc.boolean(),
    async (locked, children, shared, own, throughPipelineTemplate) => {
      const registry = new MemoryCatalog();
      await registry.publish('job', 't/t@1.0.0', {
        image: 'x',
        steps: [{ a: 'a' }, { [locked]: { command: 'original', locked: true } }],
      });
      for (const [index, child] of children.entries())
        await registry.publish('job', `t/t@1.${index + 1}.0`, { ...child, template: 't/t@1' });
      const file = { shared, jobs: { main: { ...own, template: 't/t@1' } } };
      if (throughPipelineTemplate) await registry.publish('pipeline', 't/p@1.0.0', file);
      const { plan } = await registry.compile(throughPipelineTemplate ? { template: 't/p@1' } : file);
      if (!plan) return;
      compiled += 1;
      expect(plan.jobs[0]!.variants[0].commands.filter((step) => step.name === locked)).toEqual([
        { name: locked, command: 'original', locked: true },
      ]);
    },
  );
  await fc.assert(property, { seed, numRuns: 300 });
  expect(compiled).toBeGreaterThan(120);
});

describe.each(FILE_KINDS)('the JSON Schema of a %s', (kind) => {
  // With its defaults, Ajv needs gigabytes for the schema of a .cnb.yml.
  const accepts = new Ajv({ allErrors: true, code: { optimize: false } }).compile(jsonSchemaOf(kind));
  const sample = { ...samples, cnb }[kind];
  const compile =
    { 'job-template': compileJobTemplate, 'pipeline-template': compilePipelineTemplate }[kind as string] ??
    compilePipeline;

  it('refuses a misspelt key', () => {
    expect(accepts(sample)).toBe(true);
    expect(accepts(JSON.parse(JSON.stringify(sample).replace(/"(secrets|ifModify)"/, '"typo"')))).toBe(false);
  });

  it('accepts every file that the compiler has nothing to say about', () =>
    fc.assert(
      fc.asyncProperty(mutated(sample), async (file) => {
        const { diagnostics } = await compile({ name: `f.${kind}.yml`, content: JSON.stringify(file) }, catalog);
        if (diagnostics.every(({ code }) => code === 'unused-step')) expect(accepts(file) || accepts.errors).toBe(true);
      }),
      { seed, numRuns: 300 },
    ));
});
