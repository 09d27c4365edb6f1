import { compileJobTemplate } from '@pawl/config-compiler';
import { assess } from './assess';
import { templateDifferences } from './differences';

const none = { resolve: async () => undefined };

async function version(number, config) {
  const file = { name: 'platform/node', version: number, description: 'd', maintainer: 'm@example.com', config };
  const { template } = await compileJobTemplate({ name: 'sd-template.yaml', content: JSON.stringify(file) }, none);
  return { name: file.name, version: number, digest: number, content: template };
}

const base = { image: 'node:20', steps: [{ build: 'make' }, { test: 'make test' }] };

async function impactOf(job, config, { to = '1.1.0', publishes = false } = {}) {
  const present = await version('1.0.0', base);
  const catalog = { resolve: async (_, __, reference) => (reference === 'next' ? undefined : present) };
  const content = JSON.stringify({
    jobs: { main: { template: 'platform/node@stable', requires: ['~commit'], ...job } },
  });
  const change = { kind: 'job', name: 'platform/node', tag: 'stable', to: await version(to, config), publishes };
  return assess({ files: [{ name: 'screwdriver.yaml', base64: btoa(content) }] }, catalog, change);
}

it('calls a new number with the same effect unchanged', async () => {
  const own = { image: 'node:18' };
  expect(await impactOf(own, { ...base, image: 'node:22' })).toEqual({
    impact: 'unchanged',
    differences: [],
    diagnostics: [],
  });
});

it('shows changes of image, environment, steps, their order and secrets', async () => {
  const steps = [{ test: 'make check' }, { build: 'make' }, { ['__proto__']: 'true' }];
  const { impact, differences } = await impactOf(
    {},
    { image: 'node:22', environment: { CI: '1' }, secrets: ['KEY'], steps },
  );
  expect(impact).toBe('changed');
  expect(differences.map(({ path, before, after }) => [path.slice(2).join('.'), before, after]).sort()).toEqual(
    [
      ['environment.CI', undefined, '1'],
      ['image', 'node:20', 'node:22'],
      ['secrets.KEY', undefined, true],
      ['steps', ['build', 'test'], ['test', 'build', '__proto__']],
      ['steps.__proto__', undefined, 'true'],
      ['steps.test', 'make test', 'make check'],
    ].sort(),
  );
});

it('shows only the warnings that the change brings', async () => {
  const job = { steps: [{ pretest: 'prepare' }, { stray: 'never ran' }] };
  const { diagnostics } = await impactOf(job, { ...base, steps: [{ build: 'make' }] });
  expect(diagnostics.map(({ message }) => message)).toEqual([expect.stringContaining('pretest')]);
});

it('tells what breaks from what was broken and what is mended', async () => {
  const locked = { ...base, steps: [{ scan: { command: 'scan', locked: true } }, ...base.steps] };
  expect((await impactOf({ order: ['build', 'test'] }, locked)).impact).toBe('broken');
  expect((await impactOf({ colour: 'red' }, base)).impact).toBe('already-broken');
  expect((await impactOf({ image: 'node:{{V}}' }, { ...base, environment: { V: '22' } })).impact).toBe('fixed');
});

it.each([
  ['@1', '1.1.0', false, false],
  ['@1', '1.1.0', true, true],
  ['@1.0', '1.1.0', true, false],
  ['@1.0.0', '1.0.1', true, false],
  ['@1', '10.0.0', true, false],
  ['', '0.9.0', true, true],
  ['@other', '1.1.0', true, false],
])('a reference "%s" picks up %s (unpublished: %s): %s', async (reference, to, publishes, pickedUp) => {
  const assessment = await impactOf({ template: `platform/node${reference}` }, base, { to, publishes });
  expect(assessment !== undefined).toBe(pickedUp);
});

it('compares two versions step by step', async () => {
  const [from, to] = [await version('1.0.0', base), await version('1.1.0', { ...base, steps: [{ build: 'make' }] })];
  expect(templateDifferences(from.content, to.content)).toEqual([
    { path: ['config', 'steps', 'test'], before: 'make test' },
  ]);
});
