import { listOfOneOrMany, quote, type Report } from '@pawl/config-schema';
import { type Draft, siteOf, warningAt } from './layer';

const WITH_PATTERN = /^~(?:pr|pr-closed|commit|release|tag):\/.+\/$/s;

/** Warns of each branch, tag or release pattern that the engine cannot apply, at the first job that requires it. */
export async function checkFilters(jobs: ReadonlyMap<string, Draft>, report: Report): Promise<void> {
  const sites = new Map<string, ReturnType<typeof siteOf>>();
  for (const job of jobs.values()) {
    listOfOneOrMany(job.config.requires).forEach((trigger, index) => {
      if (WITH_PATTERN.test(trigger) && !sites.has(trigger)) sites.set(trigger, siteOf(job, 'requires', index));
    });
  }
  if (sites.size === 0) return;
  // The matcher is slow to load, and few files have a pattern.
  const { beyondBudget, isReadableFilter } = await import('@pawl/name-filter');
  const oversized = beyondBudget(sites.keys());
  for (const [trigger, site] of sites) {
    const filter = trigger.slice(trigger.indexOf(':') + 1);
    if (!oversized.has(trigger) && isReadableFilter(filter)) continue;
    const help = oversized.has(trigger)
      ? 'the patterns of this file are too large: use fewer, or smaller counts in {n,m}'
      : 'use a valid pattern without backreferences or large counts in {n,m}, and with lookahead only after a first ^';
    warningAt(report, 'bad-filter', site, `the pattern ${quote(filter)} cannot be applied, so it matches nothing`, {
      help,
    });
  }
}
