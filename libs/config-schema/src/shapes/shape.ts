import type { Path } from '../diagnostics/diagnostic';
import type { Advice, Report } from '../diagnostics/report';
import { describePath, FALSE_COLON, quote, RETYPE_COLON, shorten } from '../diagnostics/wording';
import { isMap } from '../records';

export type JsonSchema = Record<string, unknown>;

/**
 * One definition gives a format's type, its checks, their messages and its JSON Schema. Unlike a validator that only
 * says yes or no, a shape returns what it could read, so that the rules of meaning run in the same pass.
 */
export interface Shape<T> {
  /** For messages, such as "a list". */
  readonly expects: string;
  /** Whether the value is of the right kind. It picks the member of a union. */
  fits(value: unknown): boolean;
  /** Reads a value that fits. Gives undefined after reporting why it cannot be used. */
  read(value: never, reader: Reader): T | undefined;
  readonly jsonSchema: JsonSchema;
}

export type Infer<S> = S extends Shape<infer T> ? T : never;

/** Walks a value, and knows where it is. */
export class Reader {
  readonly path: (string | number)[];

  constructor(
    readonly report: Report,
    path: Path = [],
  ) {
    this.path = [...path];
  }

  get subject(): string {
    return describePath(this.path);
  }

  read<T>(shape: Shape<T>, value: unknown): T | undefined {
    const result = shape.fits(value) ? shape.read(value as never, this) : this.mismatch(shape, value);
    if (result === undefined) this.report.markUnreadable(this.path);
    return result;
  }

  readMember<T>(key: string | number, shape: Shape<T>, value: unknown): T | undefined {
    this.path.push(key);
    const result = this.read(shape, value);
    this.path.pop();
    return result;
  }

  fail(code: string, message: string, advice?: Advice): undefined {
    this.report.error(code, this.path, message, { once: true, ...advice });
    return undefined;
  }

  private mismatch(shape: Shape<unknown>, value: unknown): undefined {
    const isScalar = typeof value === 'number' || typeof value === 'boolean' || value instanceof Date;
    const help = (): string | undefined => {
      if (value === null) return 'give it a value, or remove it';
      if (typeof value === 'string' && FALSE_COLON.test(value)) return RETYPE_COLON;
      if (isMap(value) && shape.fits('')) return 'text that holds ": " or starts with "{" must be in quotes';
      const typed = isScalar && shape.fits('') ? this.report.locator.textAt(this.path) : undefined;
      if (typed !== undefined) return `write it in quotes: '${shorten(typed)}'`;
      return typeof value === 'string' && shape.fits([]) ? `write it as a list: [${shorten(value)}]` : undefined;
    };
    return this.fail('wrong-type', `${this.subject} must be ${shape.expects}, but is ${kindOf(value)}`, { help });
  }
}

function kindOf(value: unknown): string {
  if (value === null || value === undefined) return 'empty';
  if (typeof value === 'string') return `the text ${quote(value)}`;
  if (typeof value === 'number') return 'a number';
  if (typeof value === 'boolean') return `the boolean ${value}`;
  if (Array.isArray(value)) return 'a list';
  if (value instanceof Date) return 'a date';
  return isMap(value) ? 'a map' : 'binary data';
}

/** Adds the text that an editor shows. */
export function described<T>(description: string, shape: Shape<T>): Shape<T> {
  return { ...shape, jsonSchema: { description, ...shape.jsonSchema } };
}

/** Adds a rule, or a conversion, that applies once the value has been read. */
export function refined<T, U = T>(shape: Shape<T>, refine: (value: T, reader: Reader) => U | undefined): Shape<U> {
  return {
    ...shape,
    read(value, reader) {
      const result = shape.read(value, reader);
      return result === undefined ? undefined : refine(result, reader);
    },
  };
}

/** The members must be of different kinds. */
export function either<const S extends Shape<unknown>[]>(...members: S): Shape<Infer<S[number]>> {
  return {
    expects: members.map(({ expects }) => expects).join(' or '),
    fits: (value) => members.some((member) => member.fits(value)),
    read: (value, reader) =>
      members.find((member) => member.fits(value))?.read(value, reader) as Infer<S[number]> | undefined,
    jsonSchema: { anyOf: members.map(({ jsonSchema }) => jsonSchema) },
  };
}
