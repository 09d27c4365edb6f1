import type { Path } from './diagnostic';

const LONGEST_QUOTE = 80;
const LONGEST_LIST = 20;
const MOST_CANDIDATES = 1000;

/** What a web page or an East Asian keyboard gives in place of a colon and a space. */
export const FALSE_COLON = /:[\u00a0\u3000]|(?<=\w)\uff1a/;
export const RETYPE_COLON = 'type a plain colon and a plain space after the key';

export const shorten = (text: string): string =>
  text.length > LONGEST_QUOTE ? `${text.slice(0, LONGEST_QUOTE - 1)}…` : text;

export const quote = (text: string): string => `"${shorten(text)}"`;

/** `a, b and c`. */
export function enumerate(items: readonly string[], conjunction = 'and'): string {
  if (items.length > LONGEST_LIST)
    return `${items.slice(0, LONGEST_LIST).join(', ')} and ${items.length - LONGEST_LIST} more`;
  return items.length < 2 ? items.join('') : `${items.slice(0, -1).join(', ')} ${conjunction} ${items.at(-1)}`;
}

/** `jobs.main.steps[2]`. */
export function describePath(path: Path): string {
  const parts = path.map((key, index) => (typeof key === 'number' ? `[${key}]` : `${index ? '.' : ''}${shorten(key)}`));
  return path.length > 0 ? parts.join('') : 'the file';
}

/** The candidate that a slip of the fingers could have turned into `word`. */
export function closest(word: string, candidates: Iterable<string>): string | undefined {
  if (word.length > 2 * LONGEST_QUOTE) return undefined;
  let best: string | undefined;
  let limit = Math.min(Math.max(1, Math.floor(word.length / 3)), 3);
  let seen = 0;
  for (const candidate of candidates) {
    if (++seen > MOST_CANDIDATES || limit < 0) break;
    if (candidate === word) continue;
    const distance = editDistance(word.toLowerCase(), candidate.toLowerCase(), limit);
    if (distance <= limit && distance < word.length) [best, limit] = [candidate, distance - 1];
  }
  return best;
}

export function didYouMean(word: string, candidates: Iterable<string>): string | undefined {
  const found = closest(word, candidates);
  return found === undefined ? undefined : `did you mean ${quote(found)}?`;
}

/** Counts insertions, deletions, changes and swaps of neighbours. Any answer above `limit` means "too far". */
function editDistance(a: string, b: string, limit: number): number {
  if (Math.abs(a.length - b.length) > limit) return limit + 1;
  let shared = 0;
  while (shared < a.length && a[shared] === b[shared]) shared += 1;
  const [x, y] = [a.slice(shared), b.slice(shared)];
  if (x === '' || y === '') return x.length + y.length;
  if (limit === 0) return 1;
  const after = (inX: number, inY: number): number => 1 + editDistance(x.slice(inX), y.slice(inY), limit - 1);
  const swapped = x[0] === y[1] && x[1] === y[0];
  return Math.min(after(1, 1), after(1, 0), after(0, 1), swapped ? after(2, 2) : Infinity);
}
