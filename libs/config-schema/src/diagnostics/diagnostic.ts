/** The way to a value from the top of its file. */
export type Path = readonly (string | number)[];

export interface Position {
  /** Line and column count from 1; column and length are in UTF-16 code units. */
  line: number;
  column: number;
  length: number;
  /** The line, or a part of it if it is very long. */
  excerpt: string;
  /** The column at which the excerpt starts, if it is a part. */
  excerptColumn?: number;
}

export interface Diagnostic {
  severity: 'error' | 'warning';
  code: string;
  message: string;
  file: string;
  at?: Position;
  path?: Path;
  /** Where the rule or the value came from. */
  note?: string;
  /** What to do. */
  help?: string;
}

export const hasErrors = (diagnostics: readonly Diagnostic[]): boolean =>
  diagnostics.some(({ severity }) => severity === 'error');

const CONTROLS = /[\u0000-\u001f\u007f-\u009f\u2028\u2029\u202a-\u202e\u2066-\u2069]/g;
const WIDE = /[\p{Ideographic}\p{Script=Hangul}\p{Emoji_Presentation}\u3000-\u30ff\uff01-\uff60]/u;

/** A user's text may hold escape sequences, which a terminal would obey. */
export const printable = (text: string): string =>
  text.replace(CONTROLS, (control) => (control === '\t' || control === '\n' ? ' ' : '\ufffd'));

function widthOf(text: string): number {
  let width = 0;
  for (const character of text) width += /\p{Mark}/u.test(character) ? 0 : WIDE.test(character) ? 2 : 1;
  return width;
}

export function summarizeDiagnostic({ file, at, severity, message, code }: Diagnostic): string {
  return printable(`${file}${at ? `:${at.line}:${at.column}` : ''}: ${severity}: ${message} [${code}]`);
}

export function formatDiagnostic(diagnostic: Diagnostic): string {
  const { at, note, help } = diagnostic;
  const lines = [summarizeDiagnostic(diagnostic)];
  if (at) {
    const excerpt = printable(at.excerpt);
    const start = at.column - (at.excerptColumn ?? 1);
    const indent = ' '.repeat(widthOf(excerpt.slice(0, start)));
    const underline = '^'.repeat(Math.max(1, widthOf(excerpt.slice(start, start + at.length))));
    lines.push(`  ${at.line} | ${excerpt}`, `  ${' '.repeat(String(at.line).length)} | ${indent}${underline}`);
  }
  if (note) lines.push(`  note: ${printable(note)}`);
  if (help) lines.push(`  help: ${printable(help)}`);
  return lines.join('\n');
}
