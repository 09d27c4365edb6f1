import { type LoadOptions, loadAll, type Schema, YAMLException } from 'js-yaml';
import type { Diagnostic, Path } from '../diagnostics/diagnostic';
import type { Location, Locator } from '../diagnostics/report';
import { quote } from '../diagnostics/wording';
import { LIMITS } from '../limits';
import { exceededExpansionLimit } from './expansion';
import { type Entry, Positions, type Span } from './positions';
import { type SourceFile, SourceText } from './source-text';
import { explainSyntaxError } from './syntax-errors';

export interface YamlOptions {
  schema?: Schema;
  /** Picks the index of the document that counts, if there are several. */
  choose?: { among: (documents: unknown[]) => number; help: string };
}

/**
 * A parsed file. Screwdriver reads YAML with the same parser, so both take the same liberties with the standard.
 * Positions come from a second pass, which only a file with something to report pays for.
 */
export class YamlFile implements Locator {
  readonly name: string;
  /** Undefined if the file is empty or cannot be parsed. */
  readonly value: unknown;
  /** Errors of encoding, syntax and size. A repeated key still leaves a value. */
  readonly problems: Diagnostic[] = [];
  /** The first line inside brackets or quotes that is not indented further than its key. */
  underindented?: Location;
  private readonly source: SourceText;
  private documentIndex = 0;
  private located?: { documents: unknown[]; positions: Positions };

  constructor(
    file: SourceFile,
    private readonly options: YamlOptions = {},
  ) {
    this.name = file.name;
    this.source = new SourceText(file);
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
    const span = onKey ? (entry?.key ?? entry?.value) : (entry?.value ?? entry?.key);
    return { file: this.name, ...(span && { at: this.source.position(span.start, span.end - span.start) }) };
  }

  textAt(path: Path): string | undefined {
    const { entry, exact } = this.follow(path);
    return exact && entry?.value ? this.source.text.slice(entry.value.start, entry.value.end) : undefined;
  }

  private load(options: LoadOptions): unknown[] {
    const limits = { maxDepth: LIMITS.nesting + 2, maxTotalMergeKeys: LIMITS.expandedValues };
    return loadAll(this.source.text, null, { schema: this.options.schema, ...limits, ...options });
  }

  private parse(): unknown[] | undefined {
    try {
      return this.load({
        onWarning: ({ reason, mark }) => {
          if (reason === 'deficient indentation')
            this.underindented ??= { file: this.name, at: this.source.position(mark.position, 1) };
        },
      });
    } catch (error) {
      if (!(error instanceof YAMLException)) throw error;
      return this.recover(error);
    }
  }

  /** Parses again, letting keys repeat, to find every repetition or else the place where the broken value began. */
  private recover(first: YAMLException): unknown[] | undefined {
    const positions = new Positions(this.source.text);
    const starts: number[] = [];
    let lastClosed = 0;
    try {
      const documents = this.load({
        json: true,
        listener: (event, state) => {
          if (event === 'open') starts.push(state.position);
          else lastClosed = starts.pop() ?? 0;
          positions.listener(event, state);
        },
      });
      this.located = { documents, positions };
      for (const repeat of positions.repeated.slice(0, LIMITS.diagnostics + 1)) this.reportRepeat(repeat);
      if (this.problems.length === 0) this.problems.push(explainSyntaxError(this.source, first, 0));
      return documents;
    } catch (error) {
      if (!(error instanceof YAMLException)) throw error;
      const inKey = /multiline key|colon is missed/.test(error.reason);
      this.problems.push(explainSyntaxError(this.source, error, inKey ? lastClosed : (starts.at(-1) ?? 0)));
      return undefined;
    }
  }

  private reportRepeat({ name, first, again }: { name: string; first: Span; again: Span }): void {
    this.problems.push({
      ...this.source.error('duplicate-key', again.start, again.end - again.start, `${quote(name)} is given twice`),
      note: `the first is on line ${this.source.position(first.start, 1).line}`,
    });
  }

  private pick(documents: unknown[] | undefined): unknown {
    if (!documents) return undefined;
    const { choose } = this.options;
    const filled = documents.filter((document) => document !== null);
    this.documentIndex = filled.length === 1 ? documents.indexOf(filled[0]) : 0;
    if (filled.length > 1) this.documentIndex = choose?.among(documents) ?? -1;
    if (this.documentIndex < 0) {
      const separator = Math.max(0, this.source.text.search(/(?<=\n)---/));
      const message = `the file holds ${filled.length} YAML documents`;
      this.problems.push(this.source.error('several-documents', separator, 3, message, choose?.help ?? 'keep one'));
      return undefined;
    }
    const value = documents[this.documentIndex];
    const message = exceededExpansionLimit(value);
    if (message === undefined) return value ?? undefined;
    this.problems.push({ severity: 'error', code: 'limit-exceeded', file: this.name, message });
    return undefined;
  }

  private follow(path: Path): { entry?: Entry; value: unknown; exact: boolean } {
    if (!this.located) {
      const positions = new Positions(this.source.text);
      this.located = { documents: this.load({ listener: positions.listener }), positions };
    }
    let value = this.located.documents[this.documentIndex];
    let entry: Entry | undefined;
    for (const key of path) {
      // One value may stand for a list of one.
      if (key === 0 && !Array.isArray(value)) continue;
      const next = typeof value === 'object' && value !== null ? this.located.positions.entry(value, key) : undefined;
      if (!next) return { entry, value, exact: false };
      entry = next;
      value = (value as Record<string | number, unknown>)[key];
    }
    return { entry, value, exact: true };
  }
}
