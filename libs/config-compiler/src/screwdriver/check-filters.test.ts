import { compilePipeline } from '..';
import { MemoryCatalog } from '../testing/memory-catalog';

async function diagnosticsOf(triggers: string[]) {
  const requires = triggers.map((trigger) => `      - '${trigger}'\n`).join('');
  const content = `jobs:\n  main:\n    image: node\n    steps: [make]\n    requires:\n${requires}`;
  const { diagnostics } = await compilePipeline({ name: 'screwdriver.yaml', content }, new MemoryCatalog());
  return diagnostics.map(({ severity, code, at }) => [severity, code, at?.line]);
}

it.each(['~commit:/(a)\\1/', '~tag:/v(?!0)/', '~release:/(a?a?a?a?){1000}/'])(
  'warns at the line of %s',
  async (bad) => {
    expect(await diagnosticsOf(['~commit:main', '~pr:/^(?!main)/', bad])).toEqual([['warning', 'bad-filter', 8]]);
  },
);

it('warns of the patterns that exceed the budget of the file', async () => {
  const triggers = Array.from({ length: 31 }, (_, index) => `~commit:/${index}x{980}/`);
  expect(await diagnosticsOf(triggers)).toEqual([['warning', 'bad-filter', 36]]);
});
