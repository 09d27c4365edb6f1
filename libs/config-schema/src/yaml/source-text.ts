import type { Diagnostic, Position } from '../diagnostics/diagnostic';
import { LIMITS } from '../limits';

export interface SourceFile {
  name: string;
  content: string | Uint8Array;
}

const LONGEST_EXCERPT = 200;
const SAVE_AS_UTF8 = 'save the file as UTF-8';

/** A file's characters, with `\n` between lines, however it was saved. */
export class SourceText {
  readonly name: string;
  readonly text: string = '';
  /** Why the file cannot be read as text. */
  readonly problem?: Diagnostic;
  private lineStarts?: number[];

  constructor({ name, content }: SourceFile) {
    this.name = name;
    if (content.length > LIMITS.fileBytes) {
      const message = `the file is larger than ${LIMITS.fileBytes / 1024} KiB`;
      this.problem = { severity: 'error', code: 'limit-exceeded', file: name, message };
    } else if (typeof content === 'string') {
      this.text = normalize(content);
    } else {
      const encoding = encodingOf(content);
      if (encoding === 'utf-32') {
        const message = 'the file is in UTF-32';
        this.problem = { severity: 'error', code: 'bad-encoding', file: name, message, help: SAVE_AS_UTF8 };
        return;
      }
      this.text = normalize(new TextDecoder(encoding).decode(content));
      if (this.text.includes('\ufffd') && !isWellFormed(content, encoding)) {
        const message = `these bytes are not ${encoding.toUpperCase()}; the file may be in a legacy code page`;
        this.problem = this.error('bad-encoding', this.text.indexOf('\ufffd'), 1, message, SAVE_AS_UTF8);
      }
    }
  }

  error(code: string, offset: number, length: number, message: string, help?: string): Diagnostic {
    const at = this.position(offset, length);
    return { severity: 'error', code, message, file: this.name, at, ...(help && { help }) };
  }

  /** A span that goes over several lines is cut at the end of the first. */
  position(offset: number, length: number): Position {
    const starts = (this.lineStarts ??= lineStartsOf(this.text));
    let [low, high] = [0, starts.length - 1];
    while (low < high) {
      const middle = Math.ceil((low + high) / 2);
      if ((starts[middle] ?? 0) <= offset) low = middle;
      else high = middle - 1;
    }
    const lineStart = starts[low] ?? 0;
    const line = this.text.slice(lineStart, (starts[low + 1] ?? this.text.length + 1) - 1).trimEnd();
    const index = offset - lineStart;
    const skipped = line.length > LONGEST_EXCERPT ? Math.max(0, index - LONGEST_EXCERPT / 4) : 0;
    return {
      line: low + 1,
      column: index + 1,
      length: Math.max(1, Math.min(length, line.length - index)),
      excerpt: line.slice(skipped, skipped + LONGEST_EXCERPT),
      ...(skipped > 0 && { excerptColumn: skipped + 1 }),
    };
  }
}

function lineStartsOf(text: string): number[] {
  const starts = [0];
  for (let end = text.indexOf('\n'); end >= 0; end = text.indexOf('\n', end + 1)) starts.push(end + 1);
  return starts;
}

const normalize = (text: string): string => text.replace(/^\ufeff+/, '').replace(/\r\n?/g, '\n');

/** By the byte-order mark, or as YAML prescribes without one: by the zero bytes of a first character that is ASCII. */
function encodingOf(bytes: Uint8Array): 'utf-8' | 'utf-16le' | 'utf-16be' | 'utf-32' {
  const [a, b, c, d] = bytes.subarray(0, 4);
  if ((a === 0 && b === 0) || (c === 0 && d === 0 && (b === 0 || b === 0xfe))) return 'utf-32';
  if ((a === 0xff && b === 0xfe) || b === 0) return 'utf-16le';
  return (a === 0xfe && b === 0xff) || a === 0 ? 'utf-16be' : 'utf-8';
}

function isWellFormed(bytes: Uint8Array, encoding: string): boolean {
  try {
    new TextDecoder(encoding, { fatal: true }).decode(bytes);
    return true;
  } catch {
    return false;
  }
}
