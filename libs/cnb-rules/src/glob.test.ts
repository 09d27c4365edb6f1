import fc from 'fast-check';
import picomatch from 'picomatch';
import { globFault, matchesGlob, matchesGlobs } from './glob';

it.each([
  ['dev/*', ['dev/a'], ['dev', 'dev/a/b']],
  ['(main|dev)', ['main', 'dev'], ['maindev']],
  ['**/!(main|dev)', ['fix', 'a/b', 'mains'], ['main', 'a/dev']],
  ['(**)', ['main', 'a/b'], []],
  ['v[0-9]*.{x,y}', ['v12.x'], ['va.x', 'v1.z']],
  ['+(ab)?(c)', ['ab', 'ababc'], ['c', 'abcc']],
  ['!main', ['dev', 'a/b'], ['main']],
  ['功能/?', ['功能/🚀'], ['功能/ab']],
  ['a\\*', ['a*'], ['ab']],
])('%s', (pattern, matching, others) => {
  expect([...matching, ...others].filter((name) => matchesGlob(pattern, name))).toEqual(matching);
});

it('agrees with picomatch on wildcards, classes and choices', () => {
  const piece = fc.constantFrom('a', 'b', '?', '[ab]', '{a,bb}', '@(a|ba)', 'a*', '*b');
  const segment = fc.oneof(
    fc.constantFrom('*', '**'),
    fc.array(piece, { minLength: 1, maxLength: 2 }).map((pieces) => pieces.join('')),
  );
  const patterns = fc.array(segment, { minLength: 1, maxLength: 3 }).map((segments) => segments.join('/'));
  const names = fc
    .array(fc.stringMatching(/^[abc]{1,3}$/), { minLength: 1, maxLength: 3 })
    .map((segments) => segments.join('/'));
  const property = fc.property(patterns, names, (pattern, name) => {
    // There, `a/**` also matches `a` itself, and `**` inside a name may cross folders.
    fc.pre(!pattern.endsWith('/**') && !/[^/]\*\*/.test(pattern));
    expect(matchesGlob(pattern, name)).toBe(picomatch.isMatch(name, pattern));
  });
  fc.assert(property, { seed: 7, numRuns: 1000 });
});

it('takes exclusions in a list', () => {
  const patterns = ['**', '!(legacy/**)', '!(**/*.md)'];
  expect(matchesGlobs(patterns, ['legacy/a.js', 'README.md', 'docs/a.md'])).toBe(false);
  expect(matchesGlobs(patterns, ['README.md', 'src/.hidden'])).toBe(true);
  expect(matchesGlobs(['!*.md'], ['a.js'])).toBe(true);
});

it('comes to an end on patterns that make a regular expression backtrack', () => {
  expect(matchesGlob(`${'*a'.repeat(100)}b`, 'a'.repeat(250))).toBe(false);
  expect(matchesGlob('+(a|aa|a*)b', 'a'.repeat(250))).toBe(false);
  expect([globFault('+(+(a))'), globFault('(a')]).toEqual([expect.stringContaining('each other'), 'a ")" is missing']);
});
