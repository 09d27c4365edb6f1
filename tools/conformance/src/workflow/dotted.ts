import type { Meta } from '@pawl/contracts';

const isObject = (value: unknown): value is Meta => typeof value === 'object' && value !== null;

export function valueAt(meta: Meta, key: string): unknown {
  return key.split('.').reduce<unknown>((inner, name) => (isObject(inner) ? inner[name] : undefined), meta);
}

/** A copy with a value at a dotted key. A number in the key may be a position in a list. */
export function withValue(meta: Meta, key: string, value: unknown): Meta {
  const [name = '', ...rest] = key.split('.');
  const inner = meta[name];
  const changed = { [name]: rest.length > 0 ? withValue(isObject(inner) ? inner : {}, rest.join('.'), value) : value };
  return Array.isArray(meta) && /^\d+$/.test(name) ? Object.assign([], meta, changed) : { ...meta, ...changed };
}

/** Each value that is neither an object nor a list, with its dotted key. */
export function leavesOf(meta: Meta): [string, unknown][] {
  return Object.entries(meta).flatMap(([name, value]): [string, unknown][] =>
    isObject(value) ? leavesOf(value).map(([key, leaf]) => [`${name}.${key}`, leaf]) : [[name, value]],
  );
}
