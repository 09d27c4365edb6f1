import { fieldOf, isObject } from '@pawl/meta';
import { existsSync } from 'node:fs';
import { readJsonFile } from '../json-file';
import { print } from '../standard-streams';
import { type Change, contentOf, type DataStore, type Value } from './data-store';
import { CONTENT, environmentValue, type Method, requireName } from './methods';

const SECTIONS = { repos: 'repo', artifacts: 'artifact' } as const;

function encode(value: Value): string | { base64: string } {
  const bytes = Buffer.concat([...contentOf(value)]);
  return Buffer.from(bytes.toString()).equals(bytes) ? bytes.toString() : { base64: bytes.toString('base64') };
}

function decode(store: DataStore, encoded: unknown, place: string): Value {
  if (typeof encoded === 'string') return store.value(encoded);
  const base64 = fieldOf(encoded, 'base64');
  if (typeof base64 !== 'string') throw new Error(`${place} must be a string.`);
  return store.value([Buffer.from(base64, 'base64')]);
}

function fieldsOf(value: unknown, place: string): [string, unknown][] {
  if (!isObject(value)) throw new Error(`${place} must be an object.`);
  return Object.entries(value).map(([name, field]) => [requireName(name, `names in ${place}`), field]);
}

function serialize(store: DataStore, operands: string[]): void {
  const sections = Object.entries(SECTIONS).filter(([section]) => operands.includes(`--all-${section}`));
  const keys = operands.filter((operand) => !sections.some(([section]) => operand === `--all-${section}`));
  const env = keys.map((key) => {
    const value = environmentValue(store, key);
    if (!value) throw new Error(key.startsWith('--') ? `There is no flag ${key}.` : `"${key}" was not set.`);
    return [key, encode(value)] as const;
  });
  const document: Record<string, unknown> = { env: Object.fromEntries(env) };
  for (const [section, kind] of sections) {
    const encoded = (properties: Map<string, Value>): object =>
      Object.fromEntries([...properties].map(([name, value]) => [name, encode(value)]));
    document[section] = Object.fromEntries([...store.entries(kind)].map(([key, each]) => [key, encoded(each)]));
  }
  print(`${JSON.stringify(document)}\n`);
}

function deserialize(store: DataStore, [file = '']: string[]): void {
  if (!existsSync(file)) throw new Error(`${file} does not exist.`);
  const document = readJsonFile(file);
  const changes = fieldsOf(document, file).flatMap(([section, entries]) => {
    const kind = section === 'env' ? 'env' : (fieldOf(SECTIONS, section) as Change['kind'] | undefined);
    if (!kind) throw new Error(`${file} has "${section}", but may have only env, repos and artifacts.`);
    return fieldsOf(entries, `"${section}"`).map(([key, entry]): Change => {
      const place = `"${section}.${key}"`;
      const fields: [string, unknown][] = kind === 'env' ? [[CONTENT, entry]] : fieldsOf(entry, place);
      const label = (name: string): string => (name ? `"${name}" of ${place}` : place);
      return { kind, key, properties: fields.map(([name, value]) => [name, decode(store, value, label(name))]) };
    });
  });
  store.save(changes);
}

export const serializationMethods: Record<string, Method> = {
  serialize: {
    operands: '[--all-repos] [--all-artifacts] [KEY...]',
    help: 'Print repos, artifacts and the named values of set_env as JSON.',
    run: serialize,
  },
  deserialize: { operands: 'FILE', help: 'Save all that a file from serialize holds.', run: deserialize },
};
