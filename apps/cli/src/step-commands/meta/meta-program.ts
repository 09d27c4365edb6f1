import { coerce, getKey, isObject, type KeyPath, parametersOfJob, parseExact, parseKey, printExact } from '@pawl/meta';
import type { Flags, FlagValues, Program } from '../command-line';
import { print } from '../standard-streams';
import { externalMeta } from './external-meta';
import { MetaSpace } from './meta-space';

const externalFlags: Flags = {
  external: { short: 'e', value: 'JOB', help: "read another job's metadata: sd@ID:JOB, or JOB of this pipeline" },
  'skip-fetch': { short: 'F', help: 'take {} where the server would be asked' },
  'skip-store': { help: 'do not keep it under sd.ID.JOB' },
  'cache-local': { help: "prefer this build's own key, and copy the other job's value to it" },
  'sd-pipeline-id': { short: 'p', value: 'ID', variable: 'SD_PIPELINE_ID', help: 'the pipeline of a bare JOB' },
  'sd-api-url': { short: 'u', value: 'URL', variable: 'SD_API_URL', help: 'the server, ending in /v4/' },
  'sd-token': { short: 't', value: 'TOKEN', variable: 'SD_TOKEN', help: 'the token for the server' },
};

const spaceOf = (flags: FlagValues): MetaSpace => new MetaSpace(flags['meta-space'] ?? '/sd/meta');

export const metaProgram: Program = {
  name: 'meta',
  help: 'Reads and writes the metadata that travels with a run.',
  flags: {
    'meta-space': { value: 'DIR', variable: 'SD_META_DIR', help: 'the folder of meta.json' },
    loglevel: { short: 'l', value: 'LEVEL', help: 'accepted and ignored' },
  },
  exitCodes: { usage: 1, unknownSubcommand: 3 },
  subcommands: {
    get: {
      operands: 'KEY',
      help: 'Print a value, or null, with no newline.',
      flags: { 'json-value': { short: 'j', help: 'quote a string too' }, ...externalFlags },
      async run([key = ''], flags) {
        const value = await get(spaceOf(flags), key, flags);
        print(typeof value === 'string' && !flags['json-value'] ? value : printExact(value));
      },
    },
    set: {
      operands: 'KEY VALUE',
      help: 'Set a value. Numbers and booleans are recognised.',
      flags: { 'json-value': { short: 'j', help: 'VALUE is JSON' } },
      run: ([key = '', text = ''], flags) =>
        spaceOf(flags).set(parseKey(key), flags['json-value'] ? parseValue(text) : coerce(text)),
    },
    dump: {
      operands: '',
      help: 'Print all of the metadata.',
      flags: { 'json-value': { short: 'j', help: 'accepted and ignored' }, ...externalFlags },
      async run(_operands, flags) {
        const { external } = flags;
        print(external ? printExact(await externalMeta(spaceOf(flags), external, flags)) : spaceOf(flags).text());
      },
    },
    lua: {
      operands: '[ARGUMENT...]',
      help: 'Not supported.',
      flags: { evaluate: { short: 'E', value: 'TEXT', help: 'not supported' }, ...externalFlags },
      run() {
        throw new Error('Pawl does not run Lua. Use "meta get" and "meta set", which are safe to call side by side.');
      },
    },
  },
};

async function get(space: MetaSpace, key: string, flags: FlagValues): Promise<unknown> {
  const path = parseKey(key);
  const { external } = flags;
  if (!external) return lookUp(space.read(), path, key);
  const local = flags['cache-local'] && getKey(space.read(), path);
  if (local !== undefined && local !== null) return local;
  const value = lookUp(await externalMeta(space, external, flags), path, key);
  if (flags['cache-local'] && value !== undefined) space.set(path, value);
  return value;
}

function lookUp(meta: unknown, path: KeyPath, key: string): unknown {
  const parameters = getKey(meta, ['parameters']);
  const job = getKey(meta, ['build', 'jobName']);
  const scoped = path[0] === 'parameters' && isObject(parameters);
  const visible = scoped ? { parameters: parametersOfJob(parameters, typeof job === 'string' ? job : '') } : meta;
  // Scripts walk a list until `meta get` fails, so an element that is not there is an error and not null.
  for (const [length, step] of path.entries()) {
    if (typeof step === 'string') continue;
    const list = getKey(visible, path.slice(0, length)) ?? [];
    if (Array.isArray(list) && (step ?? 0) >= list.length) throw new Error(`${key}: there is no element ${step ?? 0}.`);
  }
  return getKey(visible, path);
}

function parseValue(text: string): unknown {
  try {
    return parseExact(text);
  } catch (error) {
    throw new Error(`The value is not valid JSON: ${(error as Error).message}`);
  }
}
