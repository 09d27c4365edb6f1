import type { Resources } from './executor';

/** What a build gets: what it asks for up to the operator's maximum, and the maximum if it asks for nothing. */
export function withinLimits(asked: Resources = {}, maximum: Resources = {}): Resources {
  const lower = (a?: number, b?: number): number | undefined => (a && b ? Math.min(a, b) : (a ?? b));
  return {
    cpus: lower(asked.cpus, maximum.cpus),
    memoryMiB: lower(asked.memoryMiB, maximum.memoryMiB),
    diskGiB: lower(asked.diskGiB, maximum.diskGiB),
  };
}
