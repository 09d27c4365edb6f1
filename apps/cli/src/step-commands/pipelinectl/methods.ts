import { fstatSync, statSync } from 'node:fs';
import path from 'node:path';
import { chunksOf, print, printLines } from '../standard-streams';
import { type Change, contentOf, type DataStore, type Kind, type Value } from './data-store';

export interface Method {
  operands: string;
  help: string;
  run(store: DataStore, operands: string[]): void;
}

/** The property of an entry that has only one. */
export const CONTENT = '';

export function printValue(value: Value): void {
  for (const chunk of contentOf(value)) print(chunk);
}

export function requireName(name: string, what: string): string {
  if (name === '' || /[\r\n]/.test(name)) throw new Error(`The ${what} may not be empty or hold a line break.`);
  return name;
}

/** What `set_env` saved, or else the file of that name in CONFIG_DIR. */
export function environmentValue(store: DataStore, key: string): Value | undefined {
  const saved = store.entries('env').get(key)?.get(CONTENT);
  if (saved || key.split('/').includes('..')) return saved;
  const file = path.join(process.env['CONFIG_DIR'] || '/config', key);
  try {
    return statSync(file).isFile() ? { file } : undefined;
  } catch {
    return undefined;
  }
}

function change(kind: Kind, key: string, property: string, value: Value): Change[] {
  return [{ kind, key: requireName(key, 'key'), properties: [[property, value]] }];
}

function copyOf(store: DataStore, file: string): Value {
  const stats = statSync(file, { throwIfNoEntry: false });
  if (!stats) throw new Error(`${file} does not exist.`);
  if (stats.isDirectory()) throw new Error(`${file} is a folder; only files can be saved.`);
  return store.value(contentOf({ file }));
}

function propertiesOf(store: DataStore, kind: Kind, key: string): Map<string, Value> {
  const properties = store.entries(kind).get(key);
  if (!properties) throw new Error(`No ${kind} has been saved as "${key}".`);
  return properties;
}

function load(store: DataStore, kind: Kind, key: string, property: string): void {
  const properties = propertiesOf(store, kind, key);
  const value = properties.get(property);
  if (!value)
    throw new Error(`The ${kind} "${key}" has no "${property}". It has: ${[...properties.keys()].join(', ')}.`);
  printValue(value);
}

function withProperties(kind: 'repo' | 'artifact'): Record<string, Method> {
  const save: Method['run'] = (store, [key = '', ...assignments]) => {
    const bare = assignments.filter((each) => !each.includes('='));
    if (bare.length > 1)
      throw new Error(`Only one property can come from standard input, but ${bare.length} lack "=".`);
    if (bare.length === 1 && fstatSync(0).isCharacterDevice())
      throw new Error(`"${bare[0]}" lacks "=", and nothing is streamed to standard input.`);
    const properties = assignments.map((assignment): [string, Value] => {
      const [name = '', ...rest] = assignment.split('=');
      return [requireName(name, 'name of a property'), store.value(rest.length > 0 ? rest.join('=') : chunksOf(0))];
    });
    store.save([{ kind, key: requireName(key, 'key'), properties }]);
  };
  return {
    [`save_${kind}`]: {
      operands: 'KEY [PROP=VALUE...]',
      help: `Register or update one ${kind}. One PROP without "=" is read from standard input.`,
      run: save,
    },
    [`list_${kind}s`]: {
      operands: '',
      help: `List the keys of the ${kind}s.`,
      run: (store) => printLines([...store.entries(kind).keys()]),
    },
    [`load_${kind}`]: {
      operands: 'KEY PROP',
      help: `Print a property of one ${kind}.`,
      run: (store, [key = '', property = '']) => load(store, kind, key, property),
    },
  };
}

function resultName(file: string): string {
  const usePath = !/^(|0|false)$/i.test(process.env['PIPELINECTL_USE_PATH_AS_KEY'] ?? '');
  return requireName(usePath ? file : path.basename(file), 'name of a result');
}

const setEnv: Method = {
  operands: 'KEY [VALUE]',
  help: 'Save a string; without VALUE, standard input.',
  run: (store, [key = '', value]) => store.save(change('env', key, CONTENT, store.value(value ?? chunksOf(0)))),
};

export const plainMethods: Record<string, Method> = {
  set_env: setEnv,
  get_env: {
    operands: 'KEY [DEFAULT]',
    help: 'Print what set_env saved, else the file $CONFIG_DIR/KEY, else DEFAULT.',
    run(store, [key = '', fallback]) {
      const value = environmentValue(store, key) ?? (fallback === undefined ? undefined : { text: fallback });
      if (!value) throw new Error(`"${key}" was not set, is no file in CONFIG_DIR, and has no default.`);
      printValue(value);
    },
  },
  save_file: {
    operands: 'KEY PATH',
    help: 'Save a file.',
    run: (store, [key = '', file = '']) => store.save(change('file', key, CONTENT, copyOf(store, file))),
  },
  load_file: {
    operands: 'KEY',
    help: 'Print a saved file.',
    run: (store, [key = '']) => load(store, 'file', key, CONTENT),
  },
  ...withProperties('repo'),
  save_result: {
    operands: 'STAGE PATH',
    help: "Save a stage's result under the file's name or, with PIPELINECTL_USE_PATH_AS_KEY, under PATH.",
    run: (store, [stage = '', file = '']) => store.save(change('result', stage, resultName(file), copyOf(store, file))),
  },
  list_results: {
    operands: 'STAGE',
    help: "List the names of a stage's results.",
    run: (store, [stage = '']) => printLines([...(store.entries('result').get(stage)?.keys() ?? [])]),
  },
  load_result: {
    operands: 'STAGE NAME',
    help: 'Print a result.',
    run(store, [stage = '', name = '']) {
      load(store, 'result', stage, propertiesOf(store, 'result', stage).has(name) ? name : resultName(name));
    },
  },
  ...withProperties('artifact'),
  put_data: {
    operands: 'KEY PROP VALUE',
    help: 'Set a property of an entry.',
    run: (store, [key = '', property = '', value = '']) =>
      store.save(change('data', key, requireName(property, 'name of a property'), store.value(value))),
  },
  get_data: {
    operands: 'KEY [PROP]',
    help: 'Print a property of an entry, or list the names of all.',
    run: (store, [key = '', property]) =>
      property === undefined
        ? printLines([...propertiesOf(store, 'data', key).keys()])
        : load(store, 'data', key, property),
  },
  save_string: { ...setEnv, help: 'The old name of set_env.' },
  load_string: {
    operands: 'KEY',
    help: 'Print what save_string or set_env saved.',
    run: (store, [key = '']) => load(store, 'env', key, CONTENT),
  },
};
