/** One line of CSV. A cell that a spreadsheet would take for a formula gets a leading apostrophe, so it stays text. */
export function csvRow(cells: readonly (string | number | undefined)[]): string {
  return cells
    .map((cell = '') => {
      if (typeof cell === 'number') return String(cell);
      const text = /^(\s*[=+\-@＝＋－＠]|[\t\r\n])/.test(cell) ? `'${cell}` : cell;
      return `"${text.replaceAll('"', '""')}"`;
    })
    .join(',');
}
