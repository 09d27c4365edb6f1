import { quote } from './diagnostics/wording';

interface Field {
  name: string;
  minimum: number;
  maximum: number;
  words?: string[];
  /** Forms such as `L`, the last day, that only this field has. */
  special?: RegExp;
}

const MONTHS = 'jan feb mar apr may jun jul aug sep oct nov dec'.split(' ');
const WEEKDAYS = 'sun mon tue wed thu fri sat'.split(' ');
const DAYS_IN_MONTH = [31, 29, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31];
const FIELDS: Field[] = [
  { name: 'minute', minimum: 0, maximum: 59 },
  { name: 'hour', minimum: 0, maximum: 23 },
  { name: 'day of the month', minimum: 1, maximum: 31, special: /^(\?|L)$/ },
  { name: 'month', minimum: 1, maximum: 12, words: MONTHS },
  {
    name: 'day of the week',
    minimum: 0,
    maximum: 7,
    words: WEEKDAYS,
    special: new RegExp(`^(\\?|([0-7]|${WEEKDAYS.join('|')})(L|#[1-5]))$`, 'i'),
  },
];

export const cronFields = (expression: string): string[] => expression.trim().split(/\s+/);

/** Says what is wrong with a cron expression of five fields. `hashed` allows `H`, `H/n` and `H(a-b)`. */
export function cronFault(expression: string, { hashed = false } = {}): string | undefined {
  const values = cronFields(expression);
  if (values.length !== FIELDS.length)
    return `it has ${values.length} fields, and needs 5: minute, hour, day of the month, month and day of the week`;
  for (const [index, field] of FIELDS.entries()) {
    for (const term of values[index]?.split(',') ?? []) {
      const fault = termFault(hashed ? term.replace(/^H\((.*)\)/, '$1').replace(/^H/, '*') : term, field);
      if (fault) return fault;
    }
  }
  const [, , day = '', month = ''] = values;
  const days = DAYS_IN_MONTH[valueOf(month, FIELDS[3] as Field) - 1];
  return days !== undefined && parseInt(day) > days ? `that month has no day ${parseInt(day)}` : undefined;
}

function valueOf(word: string, { words = [], minimum }: Field): number {
  if (/^\d+$/.test(word)) return Number(word);
  const index = words.indexOf(word.toLowerCase());
  return index < 0 ? NaN : index + minimum;
}

function termFault(term: string, field: Field): string | undefined {
  if (field.special?.test(term)) return undefined;
  const [, range, step] = /^([*?]|\w+(?:-\w+)?)(?:\/(\d+))?$/.exec(term) ?? [];
  if (range === undefined) return `${quote(term)} is not a value, range or step for the ${field.name}`;
  if (Number(step) === 0) return `the step of ${quote(term)} is zero`;
  if (range === '*' || range === '?') return undefined;
  const [from = NaN, to = from] = range.split('-').map((word) => valueOf(word, field));
  if (![from, to].every((value) => value >= field.minimum && value <= field.maximum))
    return `the ${field.name} must be from ${field.minimum} to ${field.maximum}, but is ${quote(range)}`;
  return from > to ? `the range ${quote(range)} runs backwards` : undefined;
}
