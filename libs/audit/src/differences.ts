import type { Discrepancy } from '@pawl/contracts';
import { isObject } from '@pawl/meta';

/** The innermost places at which two JSON values differ. */
export function differencesBetween(recorded: unknown, replayed: unknown, path: string): Discrepancy[] {
  const alike = (Array.isArray(recorded) && Array.isArray(replayed)) || (isObject(recorded) && isObject(replayed));
  if (!alike) return recorded === replayed ? [] : [{ path, recorded, replayed }];
  const before = new Map<string, unknown>(Object.entries(recorded));
  const after = new Map<string, unknown>(Object.entries(replayed));
  return [...new Set([...before.keys(), ...after.keys()])].flatMap((key) =>
    differencesBetween(before.get(key), after.get(key), Array.isArray(recorded) ? `${path}[${key}]` : `${path}.${key}`),
  );
}
