import { printable } from '@pawl/config-schema';

/** Prints `data` as JSON if asked to, and otherwise `text`. */
export function print({ json }: { json?: boolean }, data: unknown, text: string): void {
  console.log(json ? JSON.stringify(data) : text);
}

/** A cell may hold a stranger's text, such as a pull request's title, which must not steer the terminal or forge a row. */
export function table(rows: readonly (readonly (string | number | undefined)[])[]): string {
  const cells = rows.map((row) => row.map((cell) => printable(String(cell ?? ''))));
  const widths =
    cells[0]?.map((_, column) => cells.reduce((widest, row) => Math.max(widest, row[column]?.length ?? 0), 0)) ?? [];
  return cells
    .map((row) =>
      row
        .map((cell, column) => cell.padEnd(widths[column] ?? 0))
        .join('  ')
        .trimEnd(),
    )
    .join('\n');
}

export function duration(milliseconds: number): string {
  const seconds = Math.round(milliseconds / 1000);
  return seconds < 60 ? `${(milliseconds / 1000).toFixed(1)}s` : `${Math.floor(seconds / 60)}m ${seconds % 60}s`;
}
