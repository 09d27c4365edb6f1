import type { Diagnostic } from './diagnostic';

/** SARIF 2.1.0, which code-scanning pages and editors read. `uriOf` turns a file's name into a URI reference. */
export function toSarif(diagnostics: readonly Diagnostic[], uriOf: (file: string) => string): object {
  const codes = [...new Set(diagnostics.map(({ code }) => code))].sort();
  const results = diagnostics.map(({ severity, code, message, file, at, note, help }) => ({
    ruleId: code,
    ruleIndex: codes.indexOf(code),
    level: severity,
    message: { text: [message, note && `note: ${note}`, help && `help: ${help}`].filter(Boolean).join('\n') },
    locations: [
      {
        physicalLocation: {
          artifactLocation: { uri: uriOf(file) },
          region: at && { startLine: at.line, startColumn: at.column, endColumn: at.column + at.length },
        },
      },
    ],
  }));
  const driver = { name: 'pawl', rules: codes.map((id) => ({ id })) };
  return {
    $schema: 'https://json.schemastore.org/sarif-2.1.0.json',
    version: '2.1.0',
    runs: [{ tool: { driver }, columnKind: 'utf16CodeUnits', results }],
  };
}
