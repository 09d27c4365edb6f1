import {
  canStillBeResolved,
  changedLinesOf,
  flatten,
  parseCoverage,
  parseFileUrl,
  parseVariableFile,
  parseVolume,
  pipelinesFor,
  refusalToShare,
  substitute,
  summarizeCoverage,
} from '.';

it('substitutes both forms, leaves an escaped one, and gives nothing for an unset name', () => {
  expect(substitute('$A-${A}x-\\${A}-$NONE-$1', (name) => ({ A: 'a\n' })[name])).toBe('a-ax-${A}--$1');
});

it('takes every matching branch key, and $ only for an event that none of them has', () => {
  const all = ['main push', '** push', 'dev push', '$ push', '$ web_trigger'].map((each) => each.split(' '));
  const chosen = (event, name) =>
    pipelinesFor(all, ([branch, event]) => ({ branch, event }), event, name).map(([branch]) => branch);
  expect([chosen('push', 'main'), chosen('web_trigger', 'main')]).toEqual([['main', '**'], ['$']]);
});

describe('a file of variables', () => {
  it('is flattened', () => {
    const file = parseVariableFile({ name: 'e.json', content: '{"a": [1, {"b": null}], "c": {"d": true}}' });
    expect(Object.fromEntries(flatten(file))).toEqual({
      a: '1,[object Object]',
      a_0: '1',
      a_1: '[object Object]',
      a_1_b: '',
      c: '[object Object]',
      c_d: 'true',
    });
  });

  it('may be plain, as Windows saves it', () => {
    const content = Buffer.from('\ufeff# note\r\nA=b=c#d  # note\r\n\r\nexport B = "ü #"\r\n', 'utf16le');
    expect(parseVariableFile({ name: '.env', content })).toEqual({ A: 'b=c#d', B: 'ü #' });
  });

  it('keeps every comment out of the values', () => {
    const content = 'A= # none yet\nB="x" # not "y"\nC=#fff';
    expect(parseVariableFile({ name: '.env', content })).toEqual({ A: '', B: 'x', C: '#fff' });
  });

  it.each([
    ['e.txt', 'A=1\nhunter2', 'e.txt, line 2, is not of the form key=value.'],
    ['e.yml', 'A: 1\nB: *hunter2', 'e.yml, line 2, cannot be read (unknown-alias).'],
    ['e.yml', '[hunter2]', 'e.yml must hold a map of names and values.'],
  ])('is refused by its line, without quoting it: %s', (name, content, message) => {
    expect(() => parseVariableFile({ name, content })).toThrow(new Error(message));
  });
});

it('reads the URL of a file', () => {
  expect(parseFileUrl('https://cnb.cool/a/b/c/-/blob/main/d/e%20f.yml')).toEqual({
    host: 'cnb.cool',
    slug: 'a/b/c',
    ref: 'main',
    path: 'd/e f.yml',
  });
  expect(['https://example.com/env.yml', 'https://h/a/-/blob/m/%E0'].map(parseFileUrl)).toEqual([undefined, undefined]);
});

it.each([
  [{}, { isPublic: true, isProposal: true, image: 'p' }, undefined],
  [{}, {}, /private/],
  [{}, { mayRead: true }, undefined],
  [{ allow_slugs: 'other/*, team/**' }, {}, undefined],
  [{ allow_slugs: ['other/*'] }, { isPublic: true, mayRead: true }, /allow_slugs/],
  [{ allow_slugs: '**' }, { slug: undefined }, /allow_slugs/],
  [{ allow_slugs: '**', allow_branches: ['release/*'] }, {}, /allow_branches/],
  [{ allow_slugs: '**' }, { isProposal: true }, /needs allow_events/],
  [{ allow_events: ['push'] }, { isProposal: true }, undefined],
  [{ allow_slugs: '**' }, { image: 'p' }, /needs allow_images/],
  [{ allow_images: ['p*'] }, { image: 'p:1' }, undefined],
  [{ allow_images: ['**'] }, {}, /allow_images/],
])('shares %j with %j, unless %s', (file, asker, refusal) => {
  const given = refusalToShare(file, { slug: 'team/a/app', branch: 'main', event: 'push', isPublic: false, ...asker });
  expect(given).toEqual(refusal && expect.stringMatching(refusal));
});

it('finds a circle of awaits, but not a chain', () => {
  const build = (resolves, ...stalledOn) => ({
    stalledOn,
    pipeline: {
      stages: [{ jobs: [{ work: { kind: 'task', type: 'cnb:resolve', options: { key: resolves } } }] }],
      failStages: [],
      endStages: [],
    },
  });
  expect(canStillBeResolved('a', [build('a', 'b'), build('b', 'a'), build('other')], new Set())).toBe(false);
  expect(canStillBeResolved('a', [build('a', 'b'), build('b', 'c'), build('c')], new Set())).toBe(true);
  expect(canStillBeResolved('a', [build('a', 'b')], new Set(['b']))).toBe(true);
  expect(canStillBeResolved('a', [build('$KEY')], new Set())).toBe(true);
});

it('reads the three forms of a volume', () => {
  expect(['node_modules', '/a:ro', 'g:./b:data', '/a:rww'].map(parseVolume)).toMatchObject([
    { group: '', path: 'node_modules', type: 'copy-on-write' },
    { path: '/a', type: 'read-only' },
    { group: 'g', path: './b', type: 'data' },
    { fault: '"rww" is not a type of volume' },
  ]);
});

describe('coverage', () => {
  const changed = changedLinesOf('--- a/src/p/a\n+++ b/src/p/a\n@@ -1,0 +2,2 @@\n+x\n+y\n@@ -9 +10,0 @@\n');
  const lines = [1, 1, 0, 1].map((hits, index) => [index + 1, hits]);

  it.each([
    ['lcov', `TN:\nSF:/abs/src/p/a\n${lines.map((line) => `DA:${line}\n`).join('')}end_of_record\n`],
    [
      'Go',
      `mode: set\n${lines.map(([line, hits]) => `example.com/m/src/p/a:${line}.2,${line}.9 1 ${hits}\n`).join('')}`,
    ],
    [
      'JaCoCo',
      `<?xml version="1.0"?><report name="r"><package name="p"><sourcefile name="a">${lines.map(([line, hits]) => `<line nr="${line}" mi="0" ci="${hits}"/>`).join('')}</sourcefile></package></report>`,
    ],
    [
      'Istanbul',
      JSON.stringify({
        'src/p/a': {
          statementMap: { ...lines.map(([line]) => ({ start: { line } })) },
          s: { ...lines.map(([, hits]) => hits) },
        },
      }),
    ],
  ])('is read from %s', (_, report) => {
    expect(summarizeCoverage(parseCoverage(report), changed)).toEqual({ lines: 75, diffLines: 50 });
  });

  it('is read from a summary, without counting its total twice', () => {
    const counts = { lines: { total: 3, covered: 2 } };
    expect(parseCoverage(JSON.stringify({ total: counts, a: counts }))).toEqual([{ file: 'a', total: 3, covered: 2 }]);
    expect(['{', '{"name": "x"}', 'hello'].map(parseCoverage)).toEqual([undefined, undefined, undefined]);
  });
});
