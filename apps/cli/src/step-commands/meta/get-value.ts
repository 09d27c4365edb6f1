import { getKey, isObject, type KeyPath, parametersOfJob } from '@pawl/meta';
import type { FlagValues } from '../command-line';
import { externalMeta } from './external-meta';
import type { MetaSpace } from './meta-space';

/** The value at `path`, in this build's metadata or the one that the flags name. `key` is how the user spelt it. */
export async function getValue(space: MetaSpace, path: KeyPath, key: string, flags: FlagValues): Promise<unknown> {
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
