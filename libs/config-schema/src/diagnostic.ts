export interface Diagnostic {
  severity: 'error' | 'warning';
  code: string;
  message: string;
  file: string;
  /** Line and column count from 1. */
  at?: { line: number; column: number; length: number; excerpt: string };
  note?: string;
  help?: string;
}

export const hasErrors = (diagnostics: readonly Diagnostic[]): boolean =>
  diagnostics.some(({ severity }) => severity === 'error');

export function summarizeDiagnostic({ file, at, severity, message, code }: Diagnostic): string {
  return `${file}${at ? `:${at.line}:${at.column}` : ''}: ${severity}: ${message} [${code}]`;
}

export function formatDiagnostic(diagnostic: Diagnostic): string {
  const { at, note, help } = diagnostic;
  const lines = [summarizeDiagnostic(diagnostic)];
  if (at) {
    const gutter = ' '.repeat(String(at.line).length);
    lines.push(`  ${at.line} | ${at.excerpt}`, `  ${gutter} | ${' '.repeat(at.column - 1)}${'^'.repeat(at.length)}`);
  }
  if (note) lines.push(`  note: ${note}`);
  if (help) lines.push(`  help: ${help}`);
  return lines.join('\n');
}
