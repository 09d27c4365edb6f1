import { isObject, type KeyPath, parseKey, printExact } from '@pawl/meta';
import path from 'node:path';
import type { FlagValues } from '../../command-line';
import { holdLock } from '../../shared-file';
import { externalMeta } from '../external-meta';
import { getValue } from '../get-value';
import { MetaSpace } from '../meta-space';

const OWN_FILE = 'meta';

/** The flags as a script sees and changes them, in `meta.spec` and its clones. */
interface Spec {
  MetaSpace: string;
  MetaFile: string;
  SkipFetchNonexistentExternal: boolean;
  SkipStoreExternal: boolean;
  CacheLocal: boolean;
  LastSuccessfulMetaRequest: { SdToken: string; SdAPIURL: string; DefaultSdPipelineID: number };
}

export interface Assignment {
  script: { text?: string; file?: string; args: string[]; spec: Spec };
  /** Becomes 1 when an answer has been sent. */
  answered: Int32Array;
}

export type Answer = { json: string } | { failure: string };
type Question = [method: string, spec: Spec, key?: unknown, value?: unknown];

/** Lua cannot wait for a promise, so it gets a thread of its own. This one renews the lock, and may ask the server. */
export async function runLua(space: MetaSpace, operands: string[], flags: FlagValues): Promise<void> {
  const text = flags['evaluate'];
  const args = [...operands];
  const file = text === undefined ? args.shift() : undefined;
  if (text === undefined && file === undefined) throw new Error('lua takes a FILE, or -E TEXT.');
  const { Worker } = await import('node:worker_threads');
  const answered = new Int32Array(new SharedArrayBuffer(4));
  const workerData: Assignment = { script: { text, file, args, spec: specOf(space, flags) }, answered };

  process.exitCode = await holdLock(space.file, () => {
    // Left to pipe them, Node would make the standard streams non-blocking for all who share them.
    const worker = new Worker(path.join(__dirname, 'lua.js'), { workerData, stdout: true, stderr: true });
    const send = (answer: Answer): void => {
      worker.postMessage(answer);
      Atomics.store(answered, 0, 1);
      Atomics.notify(answered, 0);
    };
    worker.on('message', (question: Question) => {
      void answerTo(question)
        .then(printExact)
        .then(
          (json) => send({ json }),
          ({ message }: Error) => send({ failure: message }),
        );
    });
    return new Promise<number>((resolve, reject) => worker.once('exit', resolve).once('error', reject));
  });
}

async function answerTo([method, spec, key, value]: Question): Promise<unknown> {
  const space = new MetaSpace(spec.MetaSpace);
  const flags = flagsOf(spec);
  const { external } = flags;
  if (method === 'metaFilePath') return path.join(spec.MetaSpace, `${spec.MetaFile}.json`);
  if (method === 'dump') return external ? externalMeta(space, external, flags) : space.read();
  if (method === 'get') return getValue(space, pathOf(key), String(key), flags);
  if (external) throw new Error(`The metadata of ${external} cannot be changed. meta.clone() gives this build's own.`);
  if (method === 'set') return space.set(pathOf(key), value);
  if (!isObject(value)) throw new Error('Metadata must be a table whose keys are strings.');
  return space.set([], value);
}

/** Unlike on the command line, a name may hold any character but a dot. */
function pathOf(key: unknown): KeyPath {
  if (typeof key !== 'string' && typeof key !== 'number') throw new Error('A key must be a string.');
  return `${key}`.split('.').flatMap((segment) => {
    const brackets = segment.search(/(\[\d*\])*$/);
    return [segment.slice(0, brackets), ...parseKey(`_${segment.slice(brackets)}`).slice(1)];
  });
}

const specOf = (space: MetaSpace, flags: FlagValues): Spec => ({
  MetaSpace: space.folder,
  MetaFile: flags['external'] || OWN_FILE,
  SkipFetchNonexistentExternal: Boolean(flags['skip-fetch']),
  SkipStoreExternal: Boolean(flags['skip-store']),
  CacheLocal: Boolean(flags['cache-local']),
  LastSuccessfulMetaRequest: {
    SdToken: flags['sd-token'] ?? '',
    SdAPIURL: flags['sd-api-url'] ?? '',
    DefaultSdPipelineID: Number(flags['sd-pipeline-id']) || 0,
  },
});

const flagsOf = ({ LastSuccessfulMetaRequest: request, ...spec }: Spec): FlagValues => ({
  external: spec.MetaFile === OWN_FILE ? undefined : spec.MetaFile,
  'skip-fetch': spec.SkipFetchNonexistentExternal ? 'true' : undefined,
  'skip-store': spec.SkipStoreExternal ? 'true' : undefined,
  'cache-local': spec.CacheLocal ? 'true' : undefined,
  'sd-token': request.SdToken,
  'sd-api-url': request.SdAPIURL,
  'sd-pipeline-id': String(request.DefaultSdPipelineID || ''),
});
