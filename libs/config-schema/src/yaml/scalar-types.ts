const WORDS = new Map<string, null | boolean | number>([
  ...spellings(['', '~', 'null', 'Null', 'NULL'], null),
  ...spellings(['true', 'True', 'TRUE'], true),
  ...spellings(['false', 'False', 'FALSE'], false),
  ...spellings(['.inf', '.Inf', '.INF', '+.inf', '+.Inf', '+.INF'], Infinity),
  ...spellings(['-.inf', '-.Inf', '-.INF'], -Infinity),
  ...spellings(['.nan', '.NaN', '.NAN'], NaN),
]);
const NUMERIC_START = /^[-+.\d]/;
const DECIMAL = /^(?:[-+]?\d+(?:\.\d*)?|\.\d+)(?:[eE][-+]?\d+)?$/;
const OTHER_BASE = /^[-+]?(0b[01]+|0o[0-7]+|0x[\da-fA-F]+)$/;
const DATE = /^(\d{4})-(\d\d)-(\d\d)$/;
const TIMESTAMP =
  /^(\d{4})-(\d\d?)-(\d\d?)(?:[Tt]|[ \t]+)(\d\d?):(\d\d):(\d\d)(?:\.(\d*))?(?:[ \t]*(?:Z|([-+])(\d\d?)(?::(\d\d))?))?$/;

function spellings<T>(words: string[], value: T): [string, T][] {
  return words.map((word) => [word, value]);
}

/** What a value without quotes or tag means to Screwdriver: YAML 1.2, with binary numbers and timestamps. */
export function plainValueOf(text: string): unknown {
  const word = text.length <= 5 ? WORDS.get(text) : undefined;
  if (word !== undefined) return word;
  return NUMERIC_START.test(text) ? (numberOf(text) ?? dateOf(text) ?? text) : text;
}

/** The value of a text with a standard tag such as `!!int`, or undefined if it is not of that type. */
export function typedValueOf(type: string, text: string): unknown {
  if (type === 'str' || type === 'merge') return text;
  if (type === 'binary') return /^[\w+/=\s]*$/.test(text) ? Uint8Array.from(Buffer.from(text, 'base64')) : undefined;
  const value = plainValueOf(text);
  const fits =
    (type === 'null' && value === null) ||
    (type === 'bool' && typeof value === 'boolean') ||
    (type === 'int' && Number.isInteger(value)) ||
    (type === 'float' && typeof value === 'number') ||
    (type === 'timestamp' && value instanceof Date);
  return fits ? value : undefined;
}

function numberOf(text: string): number | undefined {
  if (text === '-0') return 0;
  const value = DECIMAL.test(text) ? Number(text) : Number(OTHER_BASE.exec(text)?.[1]) * (text[0] === '-' ? -1 : 1);
  return Number.isFinite(value) ? value : undefined;
}

function dateOf(text: string): Date | undefined {
  const match = DATE.exec(text) ?? TIMESTAMP.exec(text);
  if (!match) return undefined;
  const part = (index: number): number => Number(match[index] ?? 0);
  const milliseconds = Number((match[7] ?? '').slice(0, 3).padEnd(3, '0'));
  const zoneMinutes = (part(9) * 60 + part(10)) * (match[8] === '-' ? -1 : 1);
  return new Date(Date.UTC(part(1), part(2) - 1, part(3), part(4), part(5) - zoneMinutes, part(6), milliseconds));
}
