import { closest, enumerate, quote } from '../diagnostics/wording';
import { isMap, own, setOwn } from '../records';
import { faultOf, type TextRules } from './scalars';
import { either, type Infer, type Reader, type Shape } from './shape';

/** A list with a bad item is left out whole, since the indexes of the others lead to their lines. */
export function list<T>(item: Shape<T>, { mayBeEmpty = true } = {}): Shape<T[]> {
  return {
    expects: 'a list',
    fits: Array.isArray,
    read(values: unknown[], reader) {
      if (values.length === 0 && !mayBeEmpty)
        return reader.fail('invalid-value', `${reader.subject} must not be empty`);
      const items = values.map((value, index) => reader.readMember(index, item, value));
      return items.includes(undefined) ? undefined : (items as T[]);
    },
    jsonSchema: { type: 'array', items: item.jsonSchema, minItems: mayBeEmpty ? undefined : 1 },
  };
}

export const oneOrMany = <T>(item: Shape<T>, options?: { mayBeEmpty: boolean }): Shape<T | T[]> =>
  either(item, list(item, options));

/** The rules for the keys of a map, with what a key names, such as "job name". */
export type NameRules = TextRules & { noun: string };

/** A map whose keys the user chooses. `placeholder` stands in for a bad value, so that its name stays known. */
export function mapOf<T>(member: Shape<T>, names?: NameRules, placeholder?: T): Shape<Record<string, T>> {
  return {
    expects: 'a map',
    fits: isMap,
    read(values: Record<string, unknown>, reader) {
      const result: Record<string, T> = {};
      for (const name of Object.keys(values)) {
        const found = names && faultOf(name, names);
        if (found) {
          const message = `the ${names.noun} ${quote(name)} ${found.fault}`;
          reader.report.error('invalid-name', [...reader.path, name], message, { onKey: true, help: found.help });
        }
        const read = reader.readMember(name, member, values[name]);
        const value = read === undefined ? placeholder : read;
        if (value !== undefined) setOwn(result, name, value);
      }
      return result;
    },
    jsonSchema: {
      type: 'object',
      propertyNames: names && { pattern: names.pattern?.source, maxLength: names.maxLength },
      additionalProperties: member.jsonSchema,
    },
  };
}

export type Fields = Record<string, Shape<unknown>>;
export type ValueOf<F extends Fields> = { [K in keyof F]?: Infer<F[K]> };

export interface ObjectRules<F extends Fields> {
  required?: readonly (keyof F & string)[];
  /** Other keys are errors, unless this makes them warnings. */
  others?: 'warn';
  /** A key without a value counts as absent. */
  skipsEmpty?: boolean;
  /** Advice for keys that belong elsewhere, or that other CI systems use. */
  hints?: Record<string, string>;
}

/** A map with known keys. Every field is optional in the result, as one with an error is left out. */
export function object<F extends Fields>(fields: F, rules: ObjectRules<F> = {}): Shape<ValueOf<F>> {
  const { required = [], others, skipsEmpty, hints } = rules;
  const known = Object.keys(fields);

  function reportUnknown(name: string, values: object, { report, path, subject }: Reader): void {
    if (!report.admits(others === 'warn' ? 'warning' : 'error')) return;
    const hint = own(hints, name);
    const guess = hint === undefined ? closest(name, known) : undefined;
    const help = hint ?? (guess ? `did you mean "${guess}"?` : `the keys are ${enumerate(known)}`);
    const advice = { onKey: true, once: true, help };
    if (others === 'warn') {
      report.warning(
        'unknown-key',
        [...path, name],
        `${subject} has the unknown key ${quote(name)}, which is ignored`,
        advice,
      );
      return;
    }
    report.error('unknown-key', [...path, name], `${subject} cannot have the key ${quote(name)}`, advice);
    if (guess && !(guess in values)) report.markUnreadable([...path, guess]);
  }

  return {
    expects: 'a map',
    fits: isMap,
    read(values: Record<string, unknown>, reader) {
      const result: Record<string, unknown> = {};
      for (const name of Object.keys(values)) {
        const field = own(fields, name);
        if (field && skipsEmpty && values[name] === null) continue;
        const value = field && reader.readMember(name, field, values[name]);
        if (value !== undefined) result[name] = value;
        else if (!field) reportUnknown(name, values, reader);
      }
      for (const name of required) {
        const path = [...reader.path, name];
        if ((name in values && !(skipsEmpty && values[name] === null)) || reader.report.isUnreadable(path)) continue;
        reader.report.error('missing-key', path, `${reader.subject} needs the key "${name}"`);
        reader.report.markUnreadable(path);
      }
      return result as ValueOf<F>;
    },
    jsonSchema: {
      type: 'object',
      properties: Object.fromEntries(
        Object.entries(fields).map(([name, field]) => [
          name,
          skipsEmpty ? { anyOf: [field.jsonSchema, { type: 'null' }] } : field.jsonSchema,
        ]),
      ),
      required: required.length > 0 ? required : undefined,
      additionalProperties: false,
    },
  };
}
