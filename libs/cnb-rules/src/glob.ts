// Users' globs run on the server. A library would turn them into regular expressions, which can backtrack for hours.
// Here a set of places in the name is a bit mask, and each part of the pattern moves the whole set at once.

const LONGEST_PATTERN = 512;

type Part =
  | { kind: 'character'; accepts: (character: string) => boolean }
  | { kind: 'star' | 'globstar' | 'folders' }
  | { kind: 'group'; operator: string; branches: Part[][] };

class GlobError extends Error {}

export const isLiteral = (pattern: string): boolean => pattern !== '$' && !/^!|[*?[({|]/.test(pattern);

/** Says why a pattern cannot be used. Such a one matches nothing. */
export function globFault(pattern: string): string | undefined {
  try {
    parse(pattern);
    return undefined;
  } catch (error) {
    if (error instanceof GlobError) return error.message;
    throw error;
  }
}

/** `*`, `**`, `?`, `[a-z]`, `{a,b}`, `(a|b)`, the groups `!( ) ?( ) *( ) +( ) @( )`, and `!` before the whole. */
export function matchesGlob(pattern: string, name: string): boolean {
  return matcherOf(pattern)(name);
}

/** A name must match one of the patterns, and none of those that start with `!`. */
export function matchesGlobs(patterns: readonly string[], names: readonly string[]): boolean {
  const included = patterns.filter((pattern) => !pattern.startsWith('!')).map(matcherOf);
  const excluded = patterns.filter((pattern) => pattern.startsWith('!')).map((pattern) => matcherOf(pattern.slice(1)));
  return names.some(
    (name) =>
      patterns.length > 0 &&
      (included.length === 0 || included.some((matches) => matches(name))) &&
      !excluded.some((matches) => matches(name)),
  );
}

function matcherOf(pattern: string): (name: string) => boolean {
  if (globFault(pattern)) return () => false;
  const negated = /^!(?!\()/.test(pattern);
  const parts = parse(pattern.slice(negated ? 1 : 0).replace(/^\.\//, ''));
  return (name) => {
    const characters = [...name];
    return new Walk(characters).through(parts, 1n) >> BigInt(characters.length) === (negated ? 0n : 1n);
  };
}

function parse(pattern: string): Part[] {
  if (pattern.length > LONGEST_PATTERN) throw new GlobError(`it is longer than ${LONGEST_PATTERN} characters`);
  const characters = [...pattern];
  let at = 0;
  const literal = (wanted: string): Part => ({ kind: 'character', accepts: (character) => character === wanted });

  function group(operator: string, separator: string, closing: string, inLoop: boolean): Part {
    const loops = '!*+'.includes(operator);
    if (loops && inLoop) throw new GlobError('the groups !( ), *( ) and +( ) cannot hold each other');
    const branches: Part[][] = [];
    do branches.push(sequence(separator + closing, inLoop || loops));
    while (characters[at++] === separator);
    if (at > characters.length) throw new GlobError(`a "${closing}" is missing`);
    return { kind: 'group', operator, branches };
  }

  function characterClass(): Part {
    const end = characters.indexOf(']', at + 1);
    if (end < 0) return literal('[');
    const inside = characters.slice(at, (at = end + 1) - 1);
    const negated = inside[0] === '!' || inside[0] === '^';
    const members = inside.slice(negated ? 1 : 0);
    const has = (character: string): boolean =>
      members.some((member, index) => {
        const [from, to] = [members[index - 1], members[index + 1]];
        return member === '-' && from && to ? character >= from && character <= to : member === character;
      });
    return { kind: 'character', accepts: (character) => character !== '/' && has(character) !== negated };
  }

  function stars(ends: string): Part {
    const startsSegment = at === 1 || '/(|{,'.includes(characters[at - 2] ?? '');
    const first = at;
    while (characters[at] === '*' && characters[at + 1] !== '(') at += 1;
    const next = characters[at];
    if (at === first || !startsSegment) return { kind: 'star' };
    if (next === '/') at += 1;
    return { kind: next === '/' ? 'folders' : next === undefined || ends.includes(next) ? 'globstar' : 'star' };
  }

  function sequence(ends: string, inLoop: boolean): Part[] {
    const parts: Part[] = [];
    for (let next = characters[at]; next !== undefined && !ends.includes(next); next = characters[at]) {
      at += 1;
      if ('!?*+@'.includes(next) && characters[at] === '(') {
        at += 1;
        parts.push(group(next, '|', ')', inLoop));
      } else if (next === '(') parts.push(group('@', '|', ')', inLoop));
      else if (next === '{') parts.push(group('@', ',', '}', inLoop));
      else if (next === '[') parts.push(characterClass());
      else if (next === '*') parts.push(stars(ends));
      else if (next === '?') parts.push({ kind: 'character', accepts: (character) => character !== '/' });
      else parts.push(literal(next === '\\' ? (characters[at++] ?? next) : next));
    }
    return parts;
  }

  const branches = [sequence('|', false)];
  while (characters[at++] === '|') branches.push(sequence('|', false));
  return [{ kind: 'group', operator: '@', branches }];
}

/** Bit n of a set stands for "n characters have been matched". */
class Walk {
  private readonly all: bigint;
  private readonly notSlash: bigint;
  private readonly masks = new Map<Part, bigint>();

  constructor(private readonly characters: string[]) {
    this.all = (2n << BigInt(characters.length)) - 1n;
    this.notSlash = this.maskOf((character) => character !== '/');
  }

  through(parts: Part[], start: bigint): bigint {
    return parts.reduce((places, part) => places && this.over(part, places), start);
  }

  private over(part: Part, places: bigint): bigint {
    switch (part.kind) {
      case 'character':
        if (!this.masks.has(part)) this.masks.set(part, this.maskOf(part.accepts));
        return (places & (this.masks.get(part) as bigint)) << 1n;
      case 'star':
        return this.withinSegment(places);
      case 'globstar':
        return this.onwards(places);
      case 'folders':
        return places | (((this.onwards(places) & ~this.notSlash) << 1n) & this.all);
      case 'group':
        return this.group(part.operator, part.branches, places);
    }
  }

  private group(operator: string, branches: Part[][], places: bigint): bigint {
    const once = (from: bigint): bigint => branches.reduce((found, parts) => found | this.through(parts, from), 0n);
    if (operator === '!') {
      let found = 0n;
      for (let rest = places; rest; rest &= rest - 1n) found |= this.withinSegment(rest & -rest) & ~once(rest & -rest);
      return found;
    }
    let found = once(places);
    for (let news = found; news && '*+'.includes(operator); found |= news) news = once(news) & ~found;
    return '?*'.includes(operator) ? found | places : found;
  }

  // The carry of the addition runs from each place to the next slash.
  private withinSegment(places: bigint): bigint {
    return places | (((places & this.notSlash) + this.notSlash) ^ this.notSlash);
  }

  private onwards(places: bigint): bigint {
    return this.all & -(places & -places);
  }

  private maskOf(accepts: (character: string) => boolean): bigint {
    return BigInt(
      `0b0${this.characters
        .map((character) => (accepts(character) ? '1' : '0'))
        .reverse()
        .join('')}`,
    );
  }
}
