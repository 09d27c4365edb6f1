import { isContainer } from './tracked-meta';

/** A number whose spelling a double would not keep, such as `1.50` or a 64-bit id. */
export class ExactNumber {
  constructor(readonly text: string) {}
}

const STRING_OR_NUMBER = /"[^"\\]*(?:\\.[^"\\]*)*"|-?\d[\d.eE+-]*/g;

/** Like `JSON.parse`, but no number loses a digit. */
export function parseExact(text: string): unknown {
  const plain: unknown = JSON.parse(text);
  let marker = '#exact:';
  while (JSON.stringify(plain).includes(marker)) marker = `#${marker}`;
  const marked = text.replace(STRING_OR_NUMBER, (token) =>
    token.startsWith('"') || String(Number(token)) === token ? token : `"${marker}${token}"`,
  );
  if (marked === text) return plain;
  return JSON.parse(marked, (_name, value: unknown) =>
    typeof value === 'string' && value.startsWith(marker) ? new ExactNumber(value.slice(marker.length)) : value,
  );
}

/** Compact JSON as Go writes it: keys in byte order, and the characters of HTML escaped. */
export function printExact(value: unknown): string {
  if (value instanceof ExactNumber) return value.text;
  if (Array.isArray(value)) return `[${value.map(printExact).join(',')}]`;
  if (isContainer(value)) {
    const fields = Object.keys(value).sort(byCodePoint);
    return `{${fields.map((name) => `${printExact(name)}:${printExact(value[name])}`).join(',')}}`;
  }
  return JSON.stringify(value ?? null).replace(
    /[<>&\u2028\u2029]/g,
    (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}

function byCodePoint(one: string, other: string): number {
  let index = 0;
  while (index < one.length && one[index] === other[index]) index += 1;
  return (one.codePointAt(index) ?? -1) - (other.codePointAt(index) ?? -1);
}
