import { coerce, parseExact, parseKey, printExact } from '@pawl/meta';
import type { Flags, FlagValues, Program } from '../command-line';
import { print } from '../standard-streams';
import { externalMeta } from './external-meta';
import { getValue } from './get-value';
import { runLua } from './lua/run-lua';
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
        const value = await getValue(spaceOf(flags), parseKey(key), key, flags);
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
      operands: '[FILE] [ARGUMENT...]',
      help: 'Run a Lua 5.1 script, while no other call can change the metadata.',
      flags: {
        evaluate: { short: 'E', value: 'TEXT', help: 'run TEXT, not a FILE' },
        'json-value': { short: 'j', help: 'accepted and ignored' },
        ...externalFlags,
      },
      run: (operands, flags) => runLua(spaceOf(flags), operands, flags),
    },
  },
};

function parseValue(text: string): unknown {
  try {
    return parseExact(text);
  } catch (error) {
    throw new Error(`The value is not valid JSON: ${(error as Error).message}`);
  }
}
