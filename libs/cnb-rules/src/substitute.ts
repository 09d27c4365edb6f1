import { isMap } from '@pawl/config-schema';

export type LookUp = (name: string) => string | undefined;

const LONGEST_RESULT = 1024 * 1024;

/**
 * Fills in `$NAME` and `${NAME}`; an unset name gives nothing, and `\$` a dollar sign. As in a shell's `$(...)`, the
 * newline at the end of an exported output is left off. A text that would grow beyond 1 MiB is cut short.
 */
export function substitute(text: string, lookUp: LookUp): string {
  let room = LONGEST_RESULT;
  return text.replace(/\\\$|\$\{([A-Za-z_]\w*)\}|\$([A-Za-z_]\w*)/g, (_, braced?: string, bare?: string) => {
    const name = braced ?? bare;
    if (name === undefined) return '$';
    const value = (lookUp(name) ?? '').replace(/\n$/, '').slice(0, room);
    room -= value.length;
    return value;
  });
}

/** The same for every text in a value. */
export function substituteWithin<T>(value: T, lookUp: LookUp): T {
  if (typeof value === 'string') return substitute(value, lookUp) as T;
  if (Array.isArray(value)) return value.map((item: unknown) => substituteWithin(item, lookUp)) as T;
  if (!isMap(value)) return value;
  return Object.fromEntries(Object.entries(value).map(([key, member]) => [key, substituteWithin(member, lookUp)])) as T;
}
