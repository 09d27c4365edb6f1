import type { CnbPipeline } from '@pawl/contracts';

/** A build of the run that has not ended. */
export interface Awaiter {
  pipeline: CnbPipeline;
  /** The keys that it awaits, if it can do nothing else meanwhile. */
  stalledOn: readonly string[];
}

export function mayResolve({ stages, failStages, endStages }: CnbPipeline, key: string): boolean {
  return [...stages, ...failStages, ...endStages].some(({ jobs }) =>
    jobs.some(({ work }) => {
      if (work.kind !== 'task' || work.type !== 'cnb:resolve') return false;
      const written = work.options['key'];
      // A key from a variable or a file may turn out to be any.
      return typeof written !== 'string' || written === key || written.includes('$');
    }),
  );
}

/** False if every build that might resolve the key has ended, or waits in a circle. */
export function canStillBeResolved(key: string, builds: readonly Awaiter[], resolved: ReadonlySet<string>): boolean {
  const moving = new Set<Awaiter>();
  const isLive = (each: string): boolean =>
    resolved.has(each) || [...moving].some(({ pipeline }) => mayResolve(pipeline, each));
  for (let before = -1; moving.size > before;) {
    before = moving.size;
    for (const build of builds) if (build.stalledOn.length === 0 || build.stalledOn.some(isLive)) moving.add(build);
  }
  return isLive(key);
}
