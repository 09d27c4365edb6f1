import fc from 'fast-check';
import { linesWith, LogLines, spansOf } from './log-lines';

function linesOf(...messages) {
  const log = new LogLines();
  for (const [n, m] of messages.entries()) log.append([{ t: 0, m, n }]);
  return log.lines;
}

describe("a log's lines", () => {
  it('keep a colour until it is reset, also across lines', () => {
    const colours = linesOf('\x1b[31mone', 'two\x1b[0m', 'three').map((line) => spansOf(line)[0].color);
    expect(colours).toEqual(['var(--ansi-red)', 'var(--ansi-red)', undefined]);
  });

  it('know the palette of 256 and true colours', () => {
    const [line] = linesOf('\x1b[38;5;208ma\x1b[38;5;244mb\x1b[38;2;1;2;3mc');
    expect(spansOf(line).map(({ color }) => color)).toEqual(['rgb(255, 135, 0)', 'rgb(128, 128, 128)', 'rgb(1, 2, 3)']);
  });

  it("show a progress bar's last state, and drop titles, links and movements", () => {
    const lines = linesOf('10%\r\x1b[2K100%\r', '\x1b]0;title\x07\x1b]8;;javascript:x\x1b\\text\x1b[1A');
    expect(lines.map(({ text }) => text)).toEqual(['100%', 'text']);
  });

  it('are searched as plain text, whatever the case and the colours', () => {
    const lines = linesOf('a.c', 'abc', 'x \x1b[1mA.\x1b[0mC y');
    expect(linesWith(lines, 'a.c')).toEqual([0, 2]);
    expect(spansOf(lines[2], 'a.c').map(({ text, match }) => (match ? `[${text}]` : text))).toEqual([
      'x ',
      '[A.]',
      '[C]',
      ' y',
    ]);
  });

  it('are drawn with exactly their text, whatever they hold', () => {
    const piece = fc.constantFrom(
      '\x1b',
      '[',
      ']',
      '31',
      '0',
      ';',
      'm',
      'K',
      '\r',
      '\x07',
      'a',
      '<',
      '\x1b[1m',
      '\x1b[38;5;',
    );
    const message = fc.array(piece, { maxLength: 12 }).map((pieces) => pieces.join(''));
    fc.assert(
      fc.property(fc.array(message, { maxLength: 3 }), (messages) => {
        for (const line of linesOf(...messages)) {
          expect(line.text).not.toContain('\x1b');
          expect(
            spansOf(line, 'a')
              .map(({ text }) => text)
              .join(''),
          ).toBe(line.text);
        }
      }),
      { seed: 1, numRuns: 1000 },
    );
  });
});
