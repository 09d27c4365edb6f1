export interface Row {
  what: string;
  figure: string;
  /** The server's processor time for one operation, in milliseconds. */
  cpuMs?: number;
  note?: string;
}

/** Three significant digits, and all of a whole number's. */
export function rounded(value: number): string {
  return value.toLocaleString('en-US', value >= 100 ? { maximumFractionDigits: 0 } : { maximumSignificantDigits: 3 });
}

/** As Markdown. */
export function formatTable(rows: Row[]): string {
  const head = ['', 'Pawl', 'Server CPU each', 'Note'];
  const body = rows.map(({ what, figure, cpuMs, note = '' }) => [
    what,
    figure,
    cpuMs === undefined ? '' : `${rounded(cpuMs)} ms`,
    note,
  ]);
  const widths = head.map((_, column) => Math.max(...[head, ...body].map((cells) => cells[column]?.length ?? 0)));
  return [head, widths.map((width) => '-'.repeat(width)), ...body]
    .map((cells) => `| ${cells.map((cell, column) => cell.padEnd(widths[column] ?? 0)).join(' | ')} |`)
    .join('\n');
}
