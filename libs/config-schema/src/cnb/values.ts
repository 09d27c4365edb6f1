import { quote } from '../diagnostics/wording';
import { type Fields, list, mapOf, object, type ObjectRules, type ValueOf } from '../shapes/collections';
import { boolean, number, text, variableValue } from '../shapes/scalars';
import { described, either, refined, type Shape } from '../shapes/shape';

const MAX_TIMEOUT_MS = 12 * 3_600_000;
const MILLISECONDS = { ms: 1, s: 1000, m: 60_000, h: 3_600_000 };
const MONTH_IN_SECONDS = 31 * 24 * 3600;

/** CNB passes over keys that it does not know and keys without a value, and real files have both. */
export const section = <F extends Fields>(fields: F, rules?: ObjectRules<F>): Shape<ValueOf<F>> =>
  object(fields, { others: 'warn', skipsEmpty: true, ...rules });

/** Text, also where YAML took it for a number or a boolean. */
export const words: Shape<string> = {
  expects: 'text',
  fits: (value) => ['string', 'number', 'boolean'].includes(typeof value) || value instanceof Date,
  read: (value: unknown, { report, path }) => {
    if (typeof value === 'string') return value;
    const typed = report.locator.textAt(path);
    return typed === undefined || /^[*&!]/.test(typed) ? String(value) : typed;
  },
  jsonSchema: { type: ['string', 'number', 'boolean'] },
};

export const nothing: Shape<null> = {
  expects: 'empty',
  fits: (value) => value === null,
  read: () => null,
  jsonSchema: { type: 'null' },
};

/** An item that was commented out, or a reference into an include that is missing, leaves an empty one. */
const orNothing = <T>(shape: Shape<T>): Shape<T | null> => ({ ...either(shape, nothing), expects: shape.expects });

const present = <T>(items: (T | null)[]): T[] => items.filter((item) => item !== null);

export const many = <T>(item: Shape<T>): Shape<T[]> =>
  refined(either(item, list(orNothing(item))), (read) => present([read].flat() as (T | null)[]));

export const named = <T>(member: Shape<T>): Shape<Record<string, T>> =>
  refined(
    mapOf(orNothing(member)),
    (read) => Object.fromEntries(Object.entries(read).filter(([, value]) => value !== null)) as Record<string, T>,
  );

/** A list, or one text with commas. */
export const commaSeparated = refined(many(words), (items) =>
  items.flatMap((item) => item.split(',').map((each) => each.trim())).filter(Boolean),
);

/** An alias or a `!reference` may put a whole list in the place of one item. */
export const spliced = <T>(item: Shape<T>): Shape<T[]> =>
  refined(list(orNothing({ ...many(item), expects: item.expects })), (items) => present(items).flatMap((item) => item));

export const script = described(
  'Shell commands. A list stops at the first that fails.',
  refined(either(words, spliced(words)), (read) => [read].flat()),
);

export const environment = described(
  'Variables. A value may use those of the outer levels.',
  refined(mapOf(variableValue), (values, { report, path }) => {
    const usable = Object.entries(values).filter(([name]) => {
      const isName = /^[A-Za-z_]\w*$/.test(name);
      const message = `${quote(name)} cannot be a variable's name, so it is left out`;
      if (!isName) report.warning('invalid-name', [...path, name], message, { onKey: true });
      return isName;
    });
    const asText = (value: unknown): string =>
      typeof value === 'string' ? value : value === null ? '' : JSON.stringify(value);
    return Object.fromEntries(usable.map(([name, value]) => [name, asText(value)]));
  }),
);

export const image = refined(
  either(text(), section({ name: text(), dockerUser: words, dockerPassword: words }, { required: ['name'] })),
  (read): { name: string; user?: string; password?: string } | undefined => {
    if (typeof read === 'string') return { name: read };
    return read.name === undefined
      ? undefined
      : { name: read.name, user: read.dockerUser, password: read.dockerPassword };
  },
);

export const flagOrVariable = refined(
  either(boolean, text({ pattern: /\$/, must: 'be true, false or a $VARIABLE' })),
  (read) => String(read),
);

export const timeout = described(
  'Milliseconds, or a number with ms, s, m or h. At most 12h.',
  refined(
    either(
      number({ minimum: 1, whole: false }),
      text({ pattern: /^\d+(\.\d+)? ?(ms|s|m|h)$/, must: 'look like 500ms, 30s, 10m or 1h' }),
    ),
    (read, { report, path }) => {
      const unit = typeof read === 'string' ? MILLISECONDS[read.replace(/^[\d. ]+/, '') as 's'] : 1;
      const milliseconds = parseFloat(String(read)) * unit;
      if (typeof read === 'number' && read < 10_000)
        report.warning('value-changed', path, `a plain number is milliseconds, so this is ${read / 1000} seconds`, {
          help: `write ${read}s or ${read}ms`,
        });
      if (milliseconds > MAX_TIMEOUT_MS)
        report.warning('value-changed', path, 'a job ends after 12 hours at the latest');
      return Math.min(milliseconds, MAX_TIMEOUT_MS);
    },
  ),
);

const seconds = number({ minimum: 1, maximum: MONTH_IN_SECONDS });
const lockFields = { key: words, expires: seconds, timeout: seconds, wait: boolean };
const LOCK = 'A named lock of the repository. Times are in seconds.';

export const lock = described(LOCK, either(boolean, section(lockFields)));
export const pipelineLock = described(
  LOCK,
  either(boolean, section({ ...lockFields, 'cancel-in-progress': boolean, 'cancel-in-wait': boolean })),
);

export const imageBuildFields = {
  dockerfile: text(),
  target: text(),
  by: described('The only files that the Dockerfile can copy.', commaSeparated),
  versionBy: described('The files whose change makes a new image; by default those of "by".', commaSeparated),
  buildArgs: mapOf(either(words, nothing)),
  ignoreBuildArgsInVersion: boolean,
  sync: boolean,
};
