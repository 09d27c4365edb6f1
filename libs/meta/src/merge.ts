const isContainer = (value: unknown): value is Record<string, unknown> => typeof value === 'object' && value !== null;

/** Objects merge by key and lists by position; otherwise the later value wins. */
export function mergeMeta<T>(earlier: unknown, later: T): T {
  if (!isContainer(earlier) || !isContainer(later) || Array.isArray(earlier) !== Array.isArray(later)) return later;
  const merged = new Map(Object.entries(earlier));
  for (const [key, value] of Object.entries(later)) merged.set(key, mergeMeta(merged.get(key), value));
  return (Array.isArray(later) ? [...merged.values()] : Object.fromEntries(merged)) as T;
}
