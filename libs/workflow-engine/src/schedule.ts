import { Cron } from 'croner';
import { hash } from 'node:crypto';
import { cronerPattern } from './croner-pattern';

const SHANGHAI_OFFSET_MINUTES = 8 * 60;

// Every month has a 28th.
const RANGES = [
  [0, 59],
  [0, 23],
  [1, 28],
  [1, 12],
  [0, 6],
] as const;

/** Replaces each H by a number that `seed` decides. The minute is always such a one, so a job runs hourly at most. */
export function spreadCron(cron: string, seed: string): string {
  const digest = Buffer.from(hash('sha256', seed), 'hex');
  return cron
    .trim()
    .split(/\s+/)
    .map((field, index) => {
      const [lowest, highest] = RANGES[index] ?? [0, 0];
      const number = digest.readUInt32BE((index % RANGES.length) * 4);
      const hashed = index === 0 && !/^H\(\d+-\d+\)$/.test(field) ? 'H' : field;
      const spread = (part: string): string => {
        const match = /^H(?:\((\d+)-(\d+)\))?(?:\/(\d+))?$/.exec(part);
        if (!match) return part;
        const [from, to] = [Number(match[1] ?? lowest), Number(match[2] ?? highest)];
        if (from > to) return part;
        const first = from + (number % Math.min(to - from + 1, Number(match[3] ?? Infinity)));
        return match[3] === undefined || first === to ? `${first}` : `${first}-${to}/${match[3]}`;
      };
      return hashed.split(',').map(spread).join();
    })
    .join(' ');
}

/** The first time after `after` at which a `buildPeriodically` falls due, in UTC; undefined if it never does. */
export function nextScheduled(cron: string, seed: string, after: number): number | undefined {
  return nextTime(spreadCron(cron, seed), 0, after);
}

/** The same for a `crontab:` of .cnb.yml, which is taken as written, in the time of Asia/Shanghai. */
export function nextCrontab(cron: string, after: number): number | undefined {
  return nextTime(cron, SHANGHAI_OFFSET_MINUTES, after);
}

function nextTime(cron: string, utcOffset: number, after: number): number | undefined {
  const pattern = cronerPattern(cron);
  if (pattern.split(' ').length !== RANGES.length || pattern.includes(':')) return undefined;
  try {
    return new Cron(pattern, { utcOffset, sloppyRanges: true }).nextRun(new Date(after))?.getTime();
  } catch {
    return undefined;
  }
}
