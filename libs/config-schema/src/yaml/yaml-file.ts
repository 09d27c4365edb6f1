import type { ParsedNode } from 'yaml';
import type { Diagnostic, Path } from '../diagnostics/diagnostic';
import type { Location, Locator } from '../diagnostics/report';
import { quote } from '../diagnostics/wording';
import { LIMITS } from '../limits';
import { exceededExpansionLimit } from './expansion';
import { Failure } from './failure';
import { parseDocuments } from './parse-documents';
import { type SourceFile, SourceText } from './source-text';
import { explainSyntaxError } from './syntax-errors';
import { type Entry, type ListTags, ValueBuilder } from './value-builder';

export interface YamlOptions {
  listTags?: ListTags;
  /** Picks the index of the document that counts, if there are several. */
  choose?: { among: (documents: unknown[]) => number; help: string };
}

/** A parsed file. What Screwdriver accepts has the same value here, also where it takes liberties with the standard. */
export class YamlFile implements Locator {
  readonly name: string;
  /** Undefined if the file is empty or cannot be parsed. */
  readonly value: unknown;
  /** Errors of encoding, syntax and size. A repeated key still leaves a value. */
  readonly problems: Diagnostic[] = [];
  /** The first line inside brackets or quotes that is not indented further than its key. */
  underindented?: Location;
  private readonly source: SourceText;
  private readonly builder: ValueBuilder;

  constructor(
    file: SourceFile,
    private readonly options: YamlOptions = {},
  ) {
    this.name = file.name;
    this.source = new SourceText(file);
    this.builder = new ValueBuilder(options.listTags);
    if (this.source.problem) this.problems.push(this.source.problem);
    else this.value = this.pick(this.parse());
  }

  get text(): string {
    return this.source.text;
  }

  locate(path: Path, part: 'key' | 'value' = 'value'): Location {
    if (path.length === 0 || this.value === undefined) return { file: this.name };
    const { entry, value, exact } = this.follow(path);
    const onKey = part === 'key' || !exact || (typeof value === 'object' && value !== null);
    const [key, written] = [this.spanOf(entry?.key), this.spanOf(entry?.value)];
    const span = onKey ? (key ?? written) : (written ?? key);
    return { file: this.name, ...(span && { at: this.source.position(span.start, span.length) }) };
  }

  textAt(path: Path): string | undefined {
    const { entry, exact } = this.follow(path);
    const span = exact && entry?.value ? this.spanOf(this.builder.original(entry.value)) : undefined;
    return span && this.text.slice(span.start, span.start + span.length);
  }

  private parse(): unknown[] | undefined {
    try {
      const { roots, underindented } = parseDocuments(this.text);
      if (underindented !== undefined)
        this.underindented = { file: this.name, at: this.source.position(underindented, 1) };
      const documents = roots.map((root) => this.builder.document(root));
      for (const { name, first, again } of this.builder.repeated.slice(0, LIMITS.diagnostics + 1))
        this.reportRepeat(name, first, again);
      return documents;
    } catch (error) {
      if (!(error instanceof Failure)) throw error;
      this.problems.push(explainSyntaxError(this.source, error));
      return undefined;
    }
  }

  private reportRepeat(name: string, first: ParsedNode, { range: [start, end] }: ParsedNode): void {
    this.problems.push({
      ...this.source.error('duplicate-key', start, end - start, `${quote(name)} is given twice`),
      note: `the first is on line ${this.source.position(first.range[0], 1).line}`,
    });
  }

  private pick(documents: unknown[] | undefined): unknown {
    if (!documents) return undefined;
    const { choose } = this.options;
    const filled = documents.filter((document) => document !== null);
    let index = filled.length === 1 ? documents.indexOf(filled[0]) : 0;
    if (filled.length > 1) index = choose?.among(documents) ?? -1;
    if (index < 0) {
      const separator = Math.max(0, this.source.text.search(/(?<=\n)---/));
      const message = `the file holds ${filled.length} YAML documents`;
      this.problems.push(this.source.error('several-documents', separator, 3, message, choose?.help ?? 'keep one'));
      return undefined;
    }
    const value = documents[index];
    const message = exceededExpansionLimit(value);
    if (message === undefined) return value ?? undefined;
    this.problems.push({ severity: 'error', code: 'limit-exceeded', file: this.name, message });
    return undefined;
  }

  private follow(path: Path): { entry?: Entry; value: unknown; exact: boolean } {
    let { value } = this;
    let entry: Entry | undefined;
    for (const key of path) {
      // One value may stand for a list of one.
      if (key === 0 && !Array.isArray(value)) continue;
      const next = this.builder.entry(value, key);
      if (!next) return { entry, value, exact: false };
      entry = next;
      value = (value as Record<string | number, unknown>)[key];
    }
    return { entry, value, exact: true };
  }

  /** Undefined for a value that is left out. */
  private spanOf(node: ParsedNode | null | undefined): { start: number; length: number } | undefined {
    if (!node) return undefined;
    const [start, end] = node.range;
    const { length } = this.text.slice(start, end).trimEnd();
    return length > 0 ? { start, length } : undefined;
  }
}
