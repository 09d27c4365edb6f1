import { formatDiagnostic } from '../diagnostics/diagnostic';
import { YamlFile } from './yaml-file';

const parse = (content: string | Uint8Array) => new YamlFile({ name: 'f.yaml', content });
const problems = (content: string | Uint8Array) =>
  parse(content).problems.map(({ at, code, message }) => `${at ? `${at.line}:${at.column} ` : ''}${code}: ${message}`);

describe('files as people save them', () => {
  const text = 'note: größe 大小 🚀\nrun: |\n  one\n  two\n';
  const utf16 = Buffer.from(`\ufeff${text}`, 'utf16le');

  it.each([
    ['UTF-8 with a byte-order mark', Buffer.from(`\ufeff${text}`)],
    ['a string with a byte-order mark', `\ufeff${text}`],
    ['UTF-16 LE', utf16],
    ['UTF-16 BE', Buffer.from(utf16).swap16()],
    ['UTF-16 without a mark', utf16.subarray(2)],
    ['CRLF', text.replaceAll('\n', '\r\n')],
    ['CR', text.replaceAll('\n', '\r')],
    ['trailing blanks', text.replace('🚀', '🚀  \t')],
    ['an empty last document', `${text}---\n`],
  ])('reads %s', (_, content) => {
    expect(parse(content)).toMatchObject({ problems: [], value: { note: 'größe 大小 🚀', run: 'one\ntwo\n' } });
  });

  it('points at the first byte of a legacy code page', () => {
    expect(problems(Buffer.from('a: 1\nb: caf\xe9\n', 'latin1'))).toEqual([expect.stringMatching(/^2:7 bad-encoding/)]);
  });

  it('names UTF-32', () => {
    expect(problems(Buffer.from([0xff, 0xfe, 0, 0, 97, 0, 0, 0]))).toEqual(['bad-encoding: the file is in UTF-32']);
  });
});

it.each([
  ['a:\n\tb: 1\n', '2:1 bad-indentation: this line is indented with a tab'],
  ['a: echo b: c\n', '1:10 yaml-syntax: a value without quotes cannot hold ": "'],
  ['a: "b\nc: d\n', '1:4 yaml-syntax: this quote is never closed'],
  ['a:\n  - b\nc: [d,\n', '3:4 yaml-syntax: this bracket is never closed'],
  ['a: 1\nb\nc: 2\n', '2:1 yaml-syntax: a key is expected here'],
  ['a:\n    b: 1\n  c: 2\n', '3:3 yaml-syntax: this line is not indented like its neighbours'],
  ['a: [ -f x ] && y\n', '1:13 yaml-syntax: text follows a closing quote or bracket'],
  ['a: &base 1\nb: *bsae\n', '2:4 unknown-alias: no anchor "&bsae" is defined above this alias'],
  ['a: 1\n<<<<<<< HEAD\nb: 1\n=======\n', '2:1 yaml-syntax: the file holds the markers of a merge conflict'],
  ['```yaml\na: 1\n```\n', '1:1 yaml-syntax: this is the fence of a Markdown code block'],
  ['a: 1\nb:\u00a02\nc: 3\n', '2:2 yaml-syntax: this only looks like ": "'],
  ['a: b\u001bc\n', '1:5 yaml-syntax: YAML does not allow the control character U+001B'],
  ['- a\n  b: 1\n', '2:4 yaml-syntax: this key continues the value of the line above'],
  ['a: ["b" "c"]\n', '1:9 yaml-syntax: a comma or a closing bracket is missing before this'],
  ['a: @b\n', '1:4 yaml-syntax: a value cannot start with @'],
  ['a: !b c\n', '1:4 yaml-syntax: unknown tag !b'],
  ['<<: b\n', '1:1 yaml-syntax: "<<" takes a map, or a list of maps'],
  ['a: 1\n---\nb: 1\n', '2:1 several-documents: the file holds 2 YAML documents'],
])('names the cause in %j', (content, expected) => {
  expect(problems(content)).toEqual([expected]);
});

describe('values are those that Screwdriver reads', () => {
  it.each([
    ['[010, 0x1F, -0o7, 0b1, 1e3, .5, 1., -.inf]', [10, 31, -7, 1, 1000, 0.5, 1, -Infinity]],
    ['[1_000, -.5, 1e999, on, 22:22, 2024-2-9]', ['1_000', '-.5', '1e999', 'on', '22:22', '2024-2-9']],
    ['[~, Null, TRUE, "true", !!str 1, !!int "1"]', [null, null, true, 'true', '1', 1]],
    ['[2024-02-29, 2024-02-29 1:02:03.4 -5]', [new Date('2024-02-29'), new Date('2024-02-29T06:02:03.400Z')]],
    ['{<<: {a: 1, b: 1}, <<: [{a: 2, c: 2}, {c: 3}], b: 4, "<<": 5}', { a: 1, b: 4, c: 2, '<<': 5 }],
    ['{{NAME}}', { '[object Object]': null }],
    ['"b"# note', 'b'],
    ['"b\\\n\n  c"', 'bc'],
    ['|\n  b\n\t\n\t# note', 'b\n'],
    ['|1\n   b\n  ', '  b\n \n'],
    ['b\n\t\n  c', 'b\nc'],
    ['\n# note\n  b', 'b'],
  ])('%j', (written, value) => {
    const file = parse(`a: ${written}\nz: 1`);
    expect([file.problems, file.value, file.underindented]).toEqual([[], { a: value, z: 1 }, undefined]);
  });

  it.each([
    ['[\n    b\n  ]', ['b'], 4],
    ['[b,\n{c: "d\ne"}]', ['b', { c: 'd e' }], 3],
    ["'b\n\n  c'", 'b\nc', 4],
  ])('%j, which is not indented enough', (written, value, line) => {
    const file = parse(`job:\n  a: ${written}\n  z: here\n`);
    expect([file.problems, file.value]).toEqual([[], { job: { a: value, z: 'here' } }]);
    expect(file.underindented?.at?.line).toBe(line);
    expect(file.locate(['job', 'z']).at).toMatchObject({ line: 5, column: 6, length: 4 });
  });

  it('has __proto__ as a key like any other', () => {
    const { value } = parse('a: &a {__proto__: {x: 1}}\nb: {<<: *a}');
    expect(JSON.stringify(value)).toBe('{"a":{"__proto__":{"x":1}},"b":{"__proto__":{"x":1}}}');
  });
});

it('reports every repeated key, and still gives the value', () => {
  const content = 'a: 1\nb: {x: 1, x: 2}\na: 3\n';
  expect(problems(content)).toEqual([
    '2:11 duplicate-key: "x" is given twice',
    '3:1 duplicate-key: "a" is given twice',
  ]);
  expect(parse(content).value).toEqual({ a: 3, b: { x: 2 } });
});

it('finds values in block and flow style, and behind aliases and merges', () => {
  const file = parse(
    [
      'base: &base',
      '  image: node # note',
      'job:',
      '  <<: *base',
      '  steps: [a, b: c]',
      '  list:',
      '    -',
      '    - 1.10',
      'same: *base',
    ].join('\n'),
  );
  const at = (...path: (string | number)[]) => {
    const { line, column, length } = file.locate(path).at!;
    return [line, column, length];
  };
  expect(at('job', 'image')).toEqual([2, 10, 4]);
  expect(at('same', 'image')).toEqual([2, 10, 4]);
  expect(at('job', 'steps', 1, 'b')).toEqual([5, 17, 1]);
  expect(at('job', 'missing')).toEqual([3, 1, 3]);
  expect(file.textAt(['job', 'list', 1])).toBe('1.10');
});

it.each([
  ['size', `a: ${'x'.repeat(1024 * 1024)}`],
  ['nesting', '['.repeat(100_000)],
  ['an alias that holds itself', '&a [*a]'],
  [
    'aliases of aliases',
    `a: &a0 [x]\n${Array.from({ length: 40 }, (_, n) => `a${n}: &a${n + 1} [*a${n}, *a${n}]`).join('\n')}`,
  ],
  ['tokens, in lines that hold nothing', '#\n'.repeat(100_001)],
  ['aliases of a long text', `a: &a ${'x'.repeat(100_000)}\nb: [${'*a,'.repeat(100)}]`],
])('refuses beyond the limit of %s', (_, content) => {
  expect(problems(content)).toEqual([expect.stringContaining('limit-exceeded')]);
});

describe('the excerpt', () => {
  const shown = (content: string, key: string) =>
    formatDiagnostic({ severity: 'error', code: 'c', message: 'm', ...parse(content).locate([key]) }).split('\n');

  it('is underlined in the right place after wide letters', () => {
    expect(shown('{大小: 1, b: 大}', 'b').slice(1)).toEqual(['  1 | {大小: 1, b: 大}', '    |              ^^']);
  });

  it('is a window on a very long line', () => {
    const [, excerpt, underline] = shown(`{a: ${'x'.repeat(5000)}, b: here}`, 'b');
    expect(excerpt!.length).toBeLessThan(250);
    expect(excerpt!.slice(underline!.indexOf('^'))).toBe('here}');
  });
});
