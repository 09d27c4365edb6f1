import { RE2JS, RE2JSException } from 're2js';

const MAX_SIZE = 5000;
const MAX_SIZE_OF_ALL_PATTERNS = 30_000;

const isPattern = (filter: string): boolean => filter.length > 2 && filter.startsWith('/') && filter.endsWith('/');

/** At least the size of a pattern with its `{n,m}` written out. Matching takes that times the name's length. */
function sizeOf(filter: string): number {
  if (!isPattern(filter)) return 0;
  let [size, factor] = [filter.length, 1];
  for (const [, group, least, most] of filter.matchAll(/(\)?)\{(\d{1,9})(?:,(\d{0,9}))?\}/g)) {
    const count = Math.max(1, Number(least), Number(most ?? 0));
    if (group) factor *= count;
    else size += count;
  }
  return size * factor;
}

/** The triggers that a file has no room for. Each pattern is quick, and this keeps a file with thousands of them quick. */
export function beyondBudget(triggers: Iterable<string>): Set<string> {
  let spent = 0;
  return new Set(
    [...triggers].filter((trigger) => {
      const size = sizeOf(trigger.slice(trigger.indexOf(':') + 1));
      const fits = spent + size <= MAX_SIZE_OF_ALL_PATTERNS;
      if (fits) spent += size;
      return !fits;
    }),
  );
}

/** Whether a branch, tag or release meets a filter: a name, or a `/pattern/`. It takes linear time, whatever the pattern. */
export const meetsFilter = (filter: string, name: string): boolean => apply(filter, name) === true;

/** False for a pattern that is huge, or needs backtracking as a backreference does. It meets no name. */
export const isReadableFilter = (filter: string): boolean => apply(filter, '') !== undefined;

function apply(filter: string, name: string): boolean | undefined {
  if (!isPattern(filter)) return filter === name;
  if (sizeOf(filter) > MAX_SIZE) return undefined;
  try {
    return matches(filter.slice(1, -1), name);
  } catch (error) {
    if (error instanceof RE2JSException) return undefined;
    throw error;
  }
}

/** RE2 has no lookahead. The two ways in which filters use it to say "but not" are taken apart here. */
function matches(pattern: string, name: string): boolean {
  const tempered = /^\^\((?:\?:)?\(\?!(.*)\)\.\)([*+])\$$/s.exec(pattern);
  if (tempered) return !test(tempered[1] as string, name) && (tempered[2] === '*' || name !== '');

  let rest = pattern.slice(1);
  if (!pattern.startsWith('^') || !/^\(\?[!=]/.test(rest)) return test(pattern, name);
  let holds = true;
  while (/^\(\?[!=]/.test(rest)) {
    const end = closingOf(rest);
    if (test(`^(?:${rest.slice(3, end)})`, name) !== (rest[2] === '=')) holds = false;
    rest = rest.slice(end + 1);
  }
  // A lookahead that does not hold rules out the first alternative only. `\b\B` matches nowhere.
  return test(holds ? `^${rest}` : `\\b\\B${rest}`, name);
}

function test(pattern: string, name: string): boolean {
  return RE2JS.compile(RE2JS.translateRegExp(pattern), RE2JS.LOOKBEHINDS).test(name);
}

/** The index of the bracket that closes the one with which the pattern begins. */
function closingOf(pattern: string): number {
  let depth = 0;
  let inClass = false;
  for (let index = 0; index < pattern.length; index += 1) {
    const character = pattern[index];
    if (character === '\\') index += 1;
    else if (inClass) inClass = character !== ']';
    else if (character === '[') inClass = true;
    else if (character === '(') depth += 1;
    else if (character === ')' && --depth === 0) return index;
  }
  throw new RE2JSException('missing closing )');
}
