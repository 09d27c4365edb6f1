import type { LogLine } from '@pawl/contracts';
import Anser from 'anser';

export interface Line {
  time: number;
  /** What a terminal would show, without colours. */
  text: string;
  /** The same with its colour codes, led by those that earlier lines left in force. Absent if there are none. */
  coloured?: string;
}

export interface Span {
  text: string;
  className?: string;
  color?: string;
  background?: string;
  match?: boolean;
}

const COLOUR = /\x1b\[[\d;]*m/g;
const RESET = /^\x1b\[0*(;|m)/;
/** A title or link, a movement of the cursor, or any other escape that is no colour. */
const OTHER_ESCAPES = /\x1b\][^\x07\x1b]*(\x07|\x1b\\)?|\x1b(?!\[[\d;]*m)(\[[0-?]*[ -/]*[@-~]?|[ -/]*[0-~]?)/g;
const CONTROLS = /[\x00-\x08\x0b\x0c\x0e-\x1a\x1c-\x1f\x7f]/g;
const MAX_CARRIED_CODES = 12;

function codesInForce(before: string[], text: string): string[] {
  let codes = before;
  for (const [code] of text.matchAll(COLOUR)) {
    if (RESET.test(code)) codes = /^\x1b\[0*m/.test(code) ? [] : [code];
    else codes = [...codes.filter((each) => each !== code), code].slice(-MAX_CARRIED_CODES);
  }
  return codes;
}

/** A step's log so far. Each line can be drawn by itself, so only those in view are. */
export class LogLines {
  readonly lines: Line[] = [];
  /** In characters. */
  widest = 0;
  /** The number of the first line that has not come. */
  next = 0;
  private codes: string[] = [];

  append(received: readonly LogLine[]): void {
    for (const { t, m, n } of received) {
      this.next = n + 1;
      const clean = m.replace(OTHER_ESCAPES, '').replace(CONTROLS, '');
      // A progress bar draws over itself, and only its last state stays.
      const drawings = clean.split('\r');
      const last = Math.max(
        0,
        drawings.findLastIndex((drawing) => drawing.replace(COLOUR, '') !== ''),
      );
      const lead = codesInForce(this.codes, drawings.slice(0, last).join('')).join('');
      const coloured = lead + drawings[last];
      const text = coloured.replace(COLOUR, '');
      this.codes = codesInForce(this.codes, clean);
      this.lines.push(coloured === text ? { time: t, text } : { time: t, text, coloured });
      this.widest = Math.max(this.widest, text.length + 7 * (text.split('\t').length - 1));
    }
  }
}

const patternOf = (search: string): RegExp => new RegExp(search.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&'), 'gi');

export function linesWith(lines: readonly Line[], search: string): number[] {
  if (!search) return [];
  const pattern = patternOf(search);
  const found: number[] = [];
  lines.forEach(({ text }, index) => text.search(pattern) >= 0 && found.push(index));
  return found;
}

const BASIC = ['black', 'red', 'green', 'yellow', 'blue', 'magenta', 'cyan', 'white'];

function cssColour(name: string | null, trueColour: string | null): string | undefined {
  if (!name) return undefined;
  if (name === 'ansi-truecolor') return `rgb(${trueColour})`;
  if (!name.startsWith('ansi-palette-')) return `var(--${name})`;
  const index = Number(name.slice('ansi-palette-'.length));
  if (index < 16) return `var(--ansi-${index < 8 ? '' : 'bright-'}${BASIC[index % 8]})`;
  // The rest of xterm's palette is a cube of six levels, and then a ramp of greys.
  const levels = [36, 6, 1].map((step) => Math.floor((index - 16) / step) % 6);
  return `rgb(${levels.map((level) => (index >= 232 ? 8 + (index - 232) * 10 : level && 55 + level * 40)).join(', ')})`;
}

function colouredSpans({ text, coloured }: Line): Span[] {
  if (coloured === undefined) return [{ text }];
  return Anser.ansiToJson(coloured, { use_classes: true, remove_empty: true }).map((part) => ({
    text: part.content,
    className: part.decorations.map((decoration) => `ansi-${decoration}`).join(' ') || undefined,
    color: cssColour(part.fg, part.fg_truecolor),
    background: cssColour(part.bg, part.bg_truecolor),
  }));
}

/** A line's runs of one style, cut where a match of the search begins or ends. */
export function spansOf(line: Line, search = ''): Span[] {
  const spans = colouredSpans(line);
  const edges = search
    ? [...line.text.matchAll(patternOf(search))].flatMap(({ index, 0: hit }) => [index, index + hit.length])
    : [];
  const cut: Span[] = [];
  let [offset, passed] = [0, 0];
  for (const span of spans) {
    for (let rest = span.text; rest !== '';) {
      while ((edges[passed] ?? Infinity) <= offset) passed += 1;
      const text = rest.slice(0, (edges[passed] ?? Infinity) - offset);
      cut.push({ ...span, text, match: passed % 2 === 1 || undefined });
      rest = rest.slice(text.length);
      offset += text.length;
    }
  }
  return cut;
}
