import type { Meta } from '@pawl/contracts';

const isObject = (value: unknown): value is Meta => typeof value === 'object' && value !== null;

export function valueAt(meta: Meta, key: string): unknown {
  return key.split('.').reduce<unknown>((inner, name) => (isObject(inner) ? inner[name] : undefined), meta);
}

/** A copy with a value at a dotted key. */
export function withValue(meta: Meta, key: string, value: unknown): Meta {
  const [name = '', ...rest] = key.split('.');
  const inner = meta[name];
  return { ...meta, [name]: rest.length > 0 ? withValue(isObject(inner) ? inner : {}, rest.join('.'), value) : value };
}
