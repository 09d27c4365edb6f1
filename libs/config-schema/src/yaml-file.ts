import { type Document, isNode, LineCounter, parseDocument } from 'yaml';
import type * as z from 'zod';
import type { Diagnostic } from './diagnostic';

export interface SourceFile {
  name: string;
  content: string | Uint8Array;
}

/** A parsed file that collects diagnostics at their positions. */
export class YamlFile {
  readonly diagnostics: Diagnostic[] = [];
  readonly text: string;
  private readonly lines = new LineCounter();
  private readonly document: Document;

  constructor(private readonly source: SourceFile) {
    this.text = typeof source.content === 'string' ? source.content : new TextDecoder().decode(source.content);
    this.document = parseDocument(this.text, { lineCounter: this.lines, merge: true, prettyErrors: false });
    for (const { message, pos } of this.document.errors) this.add('error', 'yaml-syntax', message, pos);
  }

  read<T>(schema: z.ZodType<T>): T | undefined {
    if (this.diagnostics.length > 0) return undefined;
    const result = schema.safeParse(this.document.toJS());
    for (const { path, message } of result.error?.issues ?? []) {
      this.report('error', 'invalid-value', `${path.join('.') || 'the file'}: ${message}`, path);
    }
    return result.data;
  }

  report(severity: Diagnostic['severity'], code: string, message: string, path: readonly PropertyKey[]): void {
    const node = this.document.getIn(path, true);
    if (isNode(node) && node.range) this.add(severity, code, message, node.range);
    else if (path.length > 0) this.report(severity, code, message, path.slice(0, -1));
    else this.add(severity, code, message, [0, 0]);
  }

  private add(
    severity: Diagnostic['severity'],
    code: string,
    message: string,
    [start, end]: [number, number, ...number[]],
  ): void {
    const { line, col: column } = this.lines.linePos(start);
    const excerpt = this.text.split('\n')[line - 1] ?? '';
    const length = Math.max(1, Math.min(end - start, excerpt.length - column + 1));
    this.diagnostics.push({ severity, code, message, file: this.source.name, at: { line, column, length, excerpt } });
  }
}
