import fc from 'fast-check';
import { MaskingReporter } from './masking-reporter';
import { SecretMask } from './secret-mask';
import { MAX_LINE_LENGTH } from './shell';

const masked = (values, line) => new SecretMask(values).apply(line);

it('hides every occurrence, and leaves the rest', () => {
  expect(masked(['hunter2'], 'a hunter2 b hunter2')).toBe('a *** b ***');
  expect(masked(['a.*c'], 'abc a.*c')).toBe('abc ***');
  expect(masked(['', ' \n'], 'a b')).toBe('a b');
});

it('leaves nothing of values that overlap', () => {
  expect(masked(['abcdef', 'defghi', 'abcd'], '<abcdefghi>')).toBe('<***>');
});

it('hides each line of a multi-line value, but not its bare punctuation', () => {
  const mask = new SecretMask(['{\r\n  "key": "first-part"\r\n}\n']);
  expect(['{', '\t"key": "first-part"', '}'].map((line) => mask.apply(line))).toEqual(['{', '\t***', '}']);
  expect(masked(['ab\ncd'], 'ab cd')).toBe('*** ***');
});

it('hides a value in JSON, in a URL and under set -x', () => {
  const value = `p"a's/s w`;
  expect(masked([value], JSON.stringify({ value }))).toBe('{"value":"***"}');
  expect(masked([value], `?q=${encodeURIComponent(value)}`)).toBe('?q=***');
  expect(masked([value], String.raw`+ login 'p"a'\''s/s w'`)).toBe(`+ login '***'`);
});

it.each(['', 'a:', 'abc:', 'user1:'])('hides a value in Base64 after "%s"', (prefix) => {
  const encoded = Buffer.from(`${prefix}correct-horse-battery\n`).toString('base64');
  expect(masked(['correct-horse-battery'], encoded)).toMatch(/^.{0,8}\*\*\*.{0,6}$/);
});

it('hides a value wherever an overlong line is cut', async () => {
  const property = fc.asyncProperty(
    fc.integer({ min: 6, max: 40_000 }),
    fc.integer({ min: -50, max: 5 }),
    async (length, shift) => {
      const value = Array.from({ length }, (_, n) => n.toString(36))
        .join('')
        .slice(0, length);
      const lead = '.'.repeat(MAX_LINE_LENGTH + shift);
      const pieces = `${lead}${value}.`.match(new RegExp(`.{1,${MAX_LINE_LENGTH}}`, 'g')) ?? [];
      const logged: string[] = [];
      const done = async () => undefined;
      const reporter = new MaskingReporter(
        { stepStarted: done, stepEnded: done, log: async (_, lines) => void logged.push(...lines) },
        new SecretMask([value]),
      );
      for (const piece of pieces) await reporter.log('step', [piece]);
      await reporter.stepEnded('step', 0);
      expect(logged).toHaveLength(pieces.length);
      expect(logged.join('').replaceAll('*', '')).toBe(`${lead}.`);
    },
  );
  await fc.assert(property, {
    seed: 1,
    numRuns: 25,
    examples: [
      [20, -10],
      [MAX_LINE_LENGTH - 1, 0],
    ],
  });
});
