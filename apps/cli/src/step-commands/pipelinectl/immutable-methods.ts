import { print } from '../standard-streams';
import { contentOf, type Value } from './data-store';
import { CONTENT, type Method, printValue } from './methods';

const BLOB = 'blob';

type Pair = [string, string];

function pairsOf(operands: string[]): Pair[] {
  if (operands.length % 2 === 1) throw new Error(`The property "${operands.at(-1)}" has no value.`);
  const pairs = operands.flatMap((name, index): Pair[] => (index % 2 ? [] : [[name, operands[index + 1] as string]]));
  const repeated = pairs.find(([name], index) => pairs.findIndex(([other]) => other === name) < index);
  if (repeated) throw new Error(`The property "${repeated[0]}" is given twice.`);
  return pairs.sort(([one], [other]) => (one < other ? -1 : 1));
}

const describe = (pairs: Pair[]): string => pairs.map((pair) => pair.join('=')).join(', ');
const blobOf = (properties: Map<string, Value>): Value => properties.get(CONTENT) as Value;

/** An entry's key is its properties, in order and without the blob. */
function immutable(kind: 'asset' | 'evidence'): Record<string, Method> {
  const save: Method['run'] = (store, operands) => {
    const all = pairsOf(operands);
    const blob = all.find(([name]) => name === BLOB)?.[1];
    const pairs = all.filter(([name]) => name !== BLOB);
    if (blob === undefined || pairs.length === 0) throw new Error('Give "blob" and at least one other property.');
    try {
      JSON.parse(blob);
    } catch (error) {
      throw new Error(`The blob is not valid JSON: ${(error as Error).message}`);
    }
    const key = JSON.stringify(pairs);
    store.save([{ kind, key, properties: [[CONTENT, store.value(blob)]] }], () => {
      if (store.entries(kind).has(key))
        throw new Error(`The ${kind} with ${describe(pairs)} exists and cannot change.`);
    });
  };
  const load: Method['run'] = (store, operands) => {
    const wanted = pairsOf(operands);
    if (wanted.some(([name]) => name === BLOB)) throw new Error('"blob" cannot be used to find an entry.');
    const entries = store.entries(kind);
    if (wanted.length === 0) {
      const blobs = [...entries.values()].map((entry) => Buffer.concat([...contentOf(blobOf(entry))]).toString());
      return print(`[${blobs.join(',')}]`);
    }
    const matches = (key: string): boolean => {
      const properties = new Map(JSON.parse(key) as Pair[]);
      return wanted.every(([name, value]) => properties.get(name) === value);
    };
    const entry = entries.get(JSON.stringify(wanted)) ?? [...entries].find(([key]) => matches(key))?.[1];
    if (!entry) throw new Error(`No ${kind} has ${describe(wanted)}.`);
    printValue(blobOf(entry));
  };
  return {
    [`save_${kind}`]: { operands: 'PROP VALUE... blob JSON', help: `Save an ${kind}, which cannot change.`, run: save },
    [`load_${kind}`]: {
      operands: '[PROP VALUE...]',
      help: `Print the blob of the first ${kind} that matches, or a JSON list of all.`,
      run: load,
    },
  };
}

export const immutableMethods: Record<string, Method> = {
  ...immutable('asset'),
  ...immutable('evidence'),
  delete_evidences: { operands: '', help: 'Delete all evidence.', run: (store) => store.save([{ kind: 'evidence' }]) },
};
