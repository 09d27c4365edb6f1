import fc from 'fast-check';
import { isArtifactName } from './artifact-name';
import { parseExact, printExact } from './exact-json';
import { coerce, getKey, parseKey, setKey } from './keys';

const set = (json, key, value) => printExact(setKey(parseExact(json), parseKey(key), coerce(value)));

it.each([
  ['{}', 'image.tags[1]', 'x', '{"image":{"tags":[null,"x"]}}'],
  ['{"l":[1,2]}', 'l[]', '3', '{"l":[3]}'],
  ['{"l":[{"keep":1}]}', 'l[0].add', 'T', '{"l":[{"add":true,"keep":1}]}'],
  ['{"n":1.50}', 'n.below', '010', '{"n":{"below":10}}'],
  ['{"id":9007199254740995}', 'other', '<1e3>', '{"id":9007199254740995,"other":"\\u003c1e3\\u003e"}'],
  ['{}', '__proto__.x', '1', '{"__proto__":{"x":1}}'],
])('in %s sets %s to %s', (json, key, value, expected) => expect(set(json, key, value)).toBe(expected));

it.each(['', 'a.', 'a b', 'a[01]', 'a[0]b', '-a', 'a:'])('refuses the key "%s"', (key) =>
  expect(() => parseKey(key)).toThrow('is not a key'),
);

it('refuses an index that would fill the memory', () => expect(() => set('{}', 'a[999999999]', '1')).toThrow('limit'));

it("finds nothing of JavaScript's own", () => {
  const meta = parseExact('{"list":[1],"exact":1.0}');
  const found = ['constructor', 'list.length', 'list.0', 'exact.text'].map((key) => getKey(meta, parseKey(key)));
  expect(found).toEqual([undefined, undefined, undefined, undefined]);
});

it('prints what it parsed', () => {
  expect(printExact(parseExact('["#exact:1", 1.0, "\\u0023#exact:2"]'))).toBe('["#exact:1",1.0,"##exact:2"]');
  const property = fc.property(fc.json(), (json) =>
    expect(JSON.parse(printExact(parseExact(json)))).toEqual(JSON.parse(json)),
  );
  fc.assert(property, { seed: 6, numRuns: 200 });
});

it('takes only names of artifacts that stay in their folder', () => {
  expect(['a', '.hidden/é b.txt', 'a..b'].filter(isArtifactName)).toHaveLength(3);
  expect(['', '/a', '../a', 'a/../../b', 'a//b', 'a/', '..\\a', 'C:a', 'a\nb'].filter(isArtifactName)).toEqual([]);
});
