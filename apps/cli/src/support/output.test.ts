import { table } from './output';

it('keeps the text of a cell in its row, and away from the terminal', () => {
  expect(
    table([
      ['fix\n9 SUCCESS\u001b[2K', 1],
      ['b', 2],
    ]),
  ).toBe('fix 9 SUCCESS\ufffd[2K  1\nb                  2');
});

it('takes more rows than a call takes arguments', () => {
  expect(table(Array(200_000).fill(['a']))).toHaveLength(399_999);
});
