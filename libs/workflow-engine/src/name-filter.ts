import { RE2JS, RE2JSException } from 're2js';

/** Whether a branch, tag or release meets a filter: a name, or a `/pattern/`. It takes linear time, whatever the pattern. */
export const meetsFilter = (filter: string, name: string): boolean => apply(filter, name) === true;

/** False for a pattern that cannot be matched in linear time, such as one with a backreference. It meets no name. */
export const isReadableFilter = (filter: string): boolean => apply(filter, '') !== undefined;

function apply(filter: string, name: string): boolean | undefined {
  if (filter.length < 3 || !filter.startsWith('/') || !filter.endsWith('/')) return filter === name;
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
