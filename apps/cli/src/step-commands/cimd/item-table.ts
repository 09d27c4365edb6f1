import { type Items, OPTIONAL_FIELDS } from './item-file';

const HEADINGS = ['Key', 'Value', 'Optional Fields'];

/** A boxed table in the order of the keys. Long cells wrap to keep it within `width`. */
export function itemTable(items: Items, width: number): string[] {
  const rows = [...items]
    .sort(([one], [other]) => (one.toLowerCase() < other.toLowerCase() ? -1 : 1))
    .map(([key, item]) => {
      const fields = OPTIONAL_FIELDS.flatMap((name) => (item[name] ? `${name}: ${item[name]}` : []));
      return [key, item.value, fields.join('\n')];
    });
  const widths = HEADINGS.map((heading, column) =>
    rows
      .flatMap((row) => (row[column] ?? '').split('\n'))
      .reduce((widest, line) => Math.max(widest, Math.min(width, [...line].length)), heading.length),
  );
  const frame = 3 * HEADINGS.length + 1;
  while (widths.reduce((sum, each) => sum + each, frame) > width && Math.max(...widths) > 15) {
    const widest = widths.indexOf(Math.max(...widths));
    widths[widest] = (widths[widest] as number) - 1;
  }
  const rule = (left: string, middle: string, right: string): string =>
    left + widths.map((each) => '─'.repeat(each + 2)).join(middle) + right;
  const lines = (row: string[]): string[] => {
    const cells = row.map((cell, column) => cell.match(new RegExp(`.{1,${widths[column]}}`, 'gu')) ?? ['']);
    const pad = (text: string, column: number): string => text + ' '.repeat((widths[column] ?? 0) - [...text].length);
    return Array.from(
      { length: Math.max(...cells.map((cell) => cell.length)) },
      (_, line) => `│ ${cells.map((cell, column) => pad(cell[line] ?? '', column)).join(' │ ')} │`,
    );
  };
  return [rule('┌', '┬', '┐'), ...lines(HEADINGS), rule('├', '┼', '┤'), ...rows.flatMap(lines), rule('└', '┴', '┘')];
}
