import { csvRow } from '.';

it('quotes cells, and keeps formulas as text', () => {
  expect(csvRow([1, undefined, 'a,"b"\nc', '=1+1', ' @x', '-2', '\tx'])).toBe(
    `1,"","a,""b""\nc","'=1+1","' @x","'-2","'\tx"`,
  );
});
