import { ExactNumber } from './exact-json';
import { fieldOf, isObject } from './tracked-meta';

/** A field's name, an index, or `null` for empty brackets. */
export type KeyPath = (string | number | null)[];

/** How deep objects and lists may nest in metadata. */
export const MAX_META_DEPTH = 100;
const MAX_INDEX = 100_000;
const SEGMENT = /^(\w(?:[\w:-]*\w)?)((?:\[(?:0|[1-9]\d*)?\])*)$/;
const BOOLEANS = /^(?:(t|T|true|True|TRUE)|f|F|false|False|FALSE)$/;

export function parseKey(key: string): KeyPath {
  return key.split('.').flatMap((segment) => {
    const [, name, brackets] = SEGMENT.exec(segment) ?? [];
    if (name === undefined || brackets === undefined)
      throw new Error(
        `"${key}" is not a key. A key is names joined by dots, such as image.tags[0]; a name has letters, digits and _, with - or : inside.`,
      );
    const indexes = brackets.split(']').slice(0, -1);
    return [name, ...indexes.map((index) => (index === '[' ? null : Number(index.slice(1))))];
  });
}

export function getKey(meta: unknown, path: KeyPath): unknown {
  return path.reduce<unknown>((value, step) => {
    if (typeof step === 'string') return hasFields(value) ? fieldOf(value, step) : undefined;
    return Array.isArray(value) ? (value as unknown[])[step ?? 0] : undefined;
  }, meta);
}

/** Gives a copy with `value` at the end of the path. Whatever is in the way is replaced. */
export function setKey(meta: unknown, [step, ...rest]: KeyPath, value: unknown): unknown {
  if (step === undefined) return value;
  if (step === null) return [setKey(undefined, rest, value)];
  if (typeof step === 'string') {
    const fields = hasFields(meta) ? meta : {};
    return { ...fields, [step]: setKey(fieldOf(fields, step), rest, value) };
  }
  if (step > MAX_INDEX) throw new Error(`The index ${step} is above the limit of ${MAX_INDEX}.`);
  const list: unknown[] = Array.isArray(meta) ? meta : [];
  return Array.from({ length: Math.max(list.length, step + 1) }, (_, index) =>
    index === step ? setKey(list[index], rest, value) : (list[index] ?? null),
  );
}

/** What `meta set` makes of a value that is not marked as JSON. */
export function coerce(text: string): unknown {
  const boolean = BOOLEANS.exec(text);
  if (boolean) return boolean[1] !== undefined;
  if (!/^[+-]?(?:\d*\.)?\d+$/.test(text)) return text;
  const whole = text.includes('.') ? undefined : BigInt(text.replace('+', ''));
  if (whole !== undefined && BigInt.asIntN(64, whole) === whole) return new ExactNumber(String(whole));
  return Number.isFinite(Number(text)) ? Number(text) : text;
}

export function nestsTooDeep(value: unknown, allowed = MAX_META_DEPTH): boolean {
  if (!Array.isArray(value) && !hasFields(value)) return false;
  return allowed === 0 || Object.values(value).some((child) => nestsTooDeep(child, allowed - 1));
}

function hasFields(value: unknown): value is Record<string, unknown> {
  return isObject(value) && !(value instanceof ExactNumber);
}
