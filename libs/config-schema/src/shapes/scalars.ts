import { didYouMean, enumerate, quote } from '../diagnostics/wording';
import { refined, type Shape } from './shape';

export interface TextRules {
  pattern?: RegExp;
  /** What the pattern asks for, to follow "must", such as "hold only letters". */
  must?: string;
  /** Makes a guess at the intended text, which is offered if it matches the pattern. */
  repair?: (text: string) => string;
  maxLength?: number;
  mayBeEmpty?: boolean;
}

/** Says what is wrong with a text, to follow its subject. */
export function faultOf(value: string, rules: TextRules): { fault: string; help?: string } | undefined {
  const { pattern, must, repair, maxLength = Infinity, mayBeEmpty } = rules;
  if (value === '') return mayBeEmpty ? undefined : { fault: 'must not be empty' };
  if (value.length > maxLength)
    return { fault: `has ${value.length} characters, but at most ${maxLength} are allowed` };
  if (!pattern || pattern.test(value)) return undefined;
  const repaired = repair?.(value);
  const help = repaired !== undefined && pattern.test(repaired) ? `did you mean ${quote(repaired)}?` : undefined;
  return { fault: `must ${must}`, help };
}

export function text(rules: TextRules = {}): Shape<string> {
  const { pattern, maxLength, mayBeEmpty } = rules;
  return {
    expects: 'text',
    fits: (value) => typeof value === 'string',
    read(value: string, reader) {
      const found = faultOf(value, rules);
      return found ? reader.fail('invalid-value', `${reader.subject} ${found.fault}`, { help: found.help }) : value;
    },
    jsonSchema: { type: 'string', pattern: pattern?.source, minLength: mayBeEmpty ? undefined : 1, maxLength },
  };
}

export function oneOf<const T extends string>(choices: readonly T[]): Shape<T> {
  const shape = refined(text(), (value, reader) => {
    if (choices.includes(value as T)) return value as T;
    const message = `${reader.subject} must be ${enumerate(choices, 'or')}, but is ${quote(value)}`;
    return reader.fail('invalid-value', message, { help: didYouMean(value, choices) });
  });
  return { ...shape, jsonSchema: { enum: choices } };
}

/** It may be in quotes. */
export const boolean: Shape<boolean> = {
  expects: 'true or false',
  fits: (value) => typeof value === 'boolean' || (typeof value === 'string' && /^(true|false)$/i.test(value)),
  read: (value: boolean | string) => String(value).toLowerCase() === 'true',
  jsonSchema: { enum: [true, false, 'true', 'false'] },
};

/** It may be in quotes. */
export function number({ minimum = 0, maximum = Number.MAX_SAFE_INTEGER, whole = true } = {}): Shape<number> {
  const expects = whole ? 'a whole number' : 'a number';
  const range = maximum === Number.MAX_SAFE_INTEGER ? `of at least ${minimum}` : `from ${minimum} to ${maximum}`;
  return {
    expects,
    fits: (value) => typeof value === 'number' || (typeof value === 'string' && /^-?\d+(\.\d+)?$/.test(value)),
    read(written: number | string, reader) {
      const value = Number(written);
      if (value >= minimum && value <= maximum && (!whole || Number.isInteger(value))) return value;
      return reader.fail('invalid-value', `${reader.subject} must be ${expects} ${range}`);
    },
    jsonSchema: { type: [whole ? 'integer' : 'number', 'string'], minimum, maximum, pattern: '^\\d+(\\.\\d+)?$' },
  };
}

/** Any value, as it will be after a trip through JSON. */
export const anything: Shape<unknown> = {
  expects: 'a value',
  fits: () => true,
  read: (value: unknown) => (typeof value === 'string' ? value : (JSON.parse(JSON.stringify(value)) as unknown)),
  jsonSchema: {},
};

/** Any value that will become a variable's text. YAML reads `1.10` as 1.1, which is rarely what was meant. */
export const variableValue: Shape<unknown> = {
  ...anything,
  read(value: unknown, { report, path }) {
    const typed = typeof value === 'number' || value instanceof Date ? report.locator.textAt(path) : undefined;
    if (typed !== undefined && !/^[*&!]/.test(typed) && typed !== JSON.stringify(value)) {
      const message = `${quote(typed)} is read as a ${value instanceof Date ? 'date' : 'number'}, and becomes ${JSON.stringify(value)}`;
      report.warning('value-changed', path, message, { help: `write it in quotes: '${typed}'` });
    }
    return value;
  },
};
