import { CST, Lexer, Parser } from 'yaml';
import { LIMITS } from '../limits';
import { Failure } from './failure';
import { blockScalar, firstLineWithin, plainScalar } from './scalar-ends';
import { refuseTooManyTokens, TokenBudget } from './token-budget';

const UNPRINTABLE = /[\u0000-\u0008\u000b\u000c\u000e-\u001f\u007f-\u0084\u0086-\u009f\ufffe\uffff]|\p{Surrogate}/u;
const UNPRINTABLE_IN_QUOTES = /[\u0000-\u0008\u000b-\u001f]/;
const ESCAPE_OR_ESCAPED_BREAKS = /\\(?:\n[ \t\n]*|.)/g;
/** The parser's stack also holds the document and the scalar that it is at. */
const DEEPEST_STACK = LIMITS.nesting + 3;

/**
 * Hands the lexer's output to the parser, bounding the depth and taking the liberties that Screwdriver takes with
 * indentation. Where the lexer would end a value in another place than Screwdriver, a new lexer takes over, which knows
 * of no indentation yet. The text stays as it is, and so do all offsets.
 */
export class Tokenizer {
  /** All that precedes the failure, if there is one. */
  readonly tokens: CST.Token[] = [];
  failure?: Failure;
  /** The offset of the first line inside brackets or quotes that is not indented further than its key. */
  underindented?: number;
  private readonly parser = new Parser();
  private readonly budget = new TokenBudget();
  private readonly hasUnprintable: boolean;
  private readonly hasTab: boolean;

  constructor(private readonly text: string) {
    this.hasUnprintable = UNPRINTABLE.test(text);
    this.hasTab = text.includes('\t');
    try {
      if (text.includes('\0')) throw unprintable(text, text.indexOf('\0'));
      refuseTooManyTokens(text);
      for (let start: number | undefined = 0; start !== undefined;) start = this.lexFrom(start);
    } catch (error) {
      if (!(error instanceof Failure)) throw error;
      this.failure = error;
    }
    this.tokens.push(...this.parser.end());
  }

  /** Returns the offset at which a new lexer has to go on, if any. */
  private lexFrom(start: number): number | undefined {
    // What is inside brackets is held back until they close, as it may have to be read again.
    const held: string[] = [];
    const brackets: number[] = [];
    let offset = start;
    let inDocument = start > 0;
    let atScalar = false;
    for (let lexeme of new Lexer().lex(this.text.slice(start))) {
      const opening = brackets[0] ?? offset;
      const first = lexeme[0];
      let enclosed = false;
      if (atScalar) {
        atScalar = false;
        const scalar = this.wholeScalar(lexeme, offset, brackets.length > 0);
        this.refuse(UNPRINTABLE, scalar, offset);
        offset += scalar.length;
        if (scalar.length !== lexeme.length) {
          this.feed(scalar);
          return offset;
        }
      } else if (lexeme === CST.SCALAR) {
        atScalar = true;
      } else if (lexeme === CST.DOCUMENT) {
        const resumed = inDocument;
        inDocument = false;
        if (resumed) continue;
      } else if (lexeme === CST.FLOW_END) {
        if (opening > start) return opening;
        break;
      } else {
        if (first === '"' || first === "'") {
          if (!isClosed(lexeme)) {
            if (opening > start) return opening;
            throw new Failure('UNCLOSED', offset, 'this quote is never closed');
          }
          this.refuse(UNPRINTABLE_IN_QUOTES, lexeme, offset);
          if (first === '"' && lexeme.includes('\\\n')) lexeme = withoutEscapedEmptyLines(lexeme);
          enclosed = true;
        } else if (first === '[' || first === '{') {
          if (brackets.push(offset) > DEEPEST_STACK) throw tooDeep(offset);
        } else if (first === ']' || first === '}') enclosed = brackets.pop() !== undefined;
        offset += lexeme.length;
      }
      if (brackets.length > 0) {
        held.push(lexeme);
        continue;
      }
      if (enclosed) {
        this.noteIndentation(opening, offset);
        for (const earlier of held.splice(0)) this.feed(earlier);
      }
      this.feed(lexeme);
    }
    const unclosed = brackets.at(-1);
    if (unclosed !== undefined) throw new Failure('UNCLOSED', unclosed, 'this bracket is never closed');
    return undefined;
  }

  private feed(lexeme: string): void {
    this.budget.spend(lexeme);
    for (const token of this.parser.next(lexeme)) {
      if (token.type === 'error') throw new Failure('UNEXPECTED_TOKEN', token.offset, token.message);
      this.tokens.push(token);
    }
    if (this.parser.stack.length > DEEPEST_STACK) throw tooDeep(this.parser.offset - lexeme.length);
  }

  private wholeScalar(lexeme: string, offset: number, inBrackets: boolean): string {
    const { text } = this;
    if (inBrackets) {
      const line = lexeme.includes('\n') ? firstLineWithin(lexeme, this.ownerIndent()) : undefined;
      if (line) throw new Failure('MISSING_CHAR', offset + line.index + line[0].length - 1, 'Missing , or bracket');
      return lexeme;
    }
    const top = this.parser.stack.at(-1);
    if (top?.type === 'block-scalar') return blockScalar(text, offset, lexeme, top, this.ownerIndent());
    return this.hasTab || lexeme.includes('\n') ? plainScalar(text, offset, lexeme, this.ownerIndent()) : lexeme;
  }

  private noteIndentation(start: number, end: number): void {
    if (this.underindented !== undefined) return;
    const value = this.text.slice(start, end);
    if (!value.includes('\n')) return;
    const line = firstLineWithin(value, this.ownerIndent(), /^[[{]/.test(value));
    if (line) this.underindented = start + line.index + line[0].length - 1;
  }

  /** The column of the key or dash whose value comes next. */
  private ownerIndent(): number {
    const { stack } = this.parser;
    for (let index = stack.length - 1; index >= 0; index -= 1) {
      const token = stack[index];
      if (token?.type === 'block-map' || token?.type === 'block-seq') return token.indent;
    }
    return -1;
  }

  private refuse(characters: RegExp, lexeme: string, offset: number): void {
    const index = this.hasUnprintable ? lexeme.search(characters) : -1;
    if (index >= 0) throw unprintable(this.text, offset + index);
  }
}

function isClosed(quoted: string): boolean {
  const last = quoted.length - 1;
  if (last === 0 || quoted[last] !== quoted[0]) return false;
  const escape = quoted[0] === '"' ? '\\' : "'";
  let escapes = 0;
  while (last - escapes > 1 && quoted[last - escapes - 1] === escape) escapes += 1;
  return escapes % 2 === 0;
}

/** For Screwdriver, a backslash at the end of a line also swallows the empty lines after it. */
const withoutEscapedEmptyLines = (quoted: string): string =>
  quoted.replace(ESCAPE_OR_ESCAPED_BREAKS, (escape) => escape.slice(0, 2).padEnd(escape.length));

const tooDeep = (offset: number): Failure =>
  new Failure('LIMIT', offset, `values are nested more than ${LIMITS.nesting} deep`);

const unprintable = (text: string, offset: number): Failure =>
  new Failure('UNPRINTABLE', offset, `YAML does not allow the control character ${codeOf(text, offset)}`);

export const codeOf = (text: string, at: number): string =>
  `U+${text.charCodeAt(at).toString(16).toUpperCase().padStart(4, '0')}`;
