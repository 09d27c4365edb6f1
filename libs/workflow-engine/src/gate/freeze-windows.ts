import type { GateRequest } from '@pawl/contracts';
import { CronPattern } from 'croner';
import { cronerPattern } from '../croner-pattern';

const MINUTE = 60_000;
const HOUR = 60 * MINUTE;
const DAY = 24 * HOUR;
const DAYS_AHEAD = 366;
const LAST_WEEK = 1 << 5;

/** The first minute that no window covers, if `now` is in one; a year ahead if there is none by then. All in UTC. */
export function frozenUntil({ freezeWindows, forced }: Partial<GateRequest>, now: number): number | undefined {
  if (!freezeWindows || forced !== undefined) return undefined;
  const windows = [...new Set(freezeWindows)].map(read);
  const today = now - (now % DAY);
  const gaps = new Map<string, number[]>();
  for (let day = today; day < today + DAYS_AHEAD * DAY; day += DAY) {
    const applying = windows.map((window) => coversDay(window, new Date(day)));
    const kind = applying.join();
    if (!gaps.has(kind)) gaps.set(kind, freeMinutes(windows.filter((_, index) => applying[index])));
    const free = gaps.get(kind)?.find((offset) => day + offset + MINUTE > now);
    if (free !== undefined) return day + free <= now ? undefined : day + free;
  }
  return today + DAYS_AHEAD * DAY;
}

function read(window: string): CronPattern {
  try {
    return new CronPattern(cronerPattern(window), undefined, { sloppyRanges: true });
  } catch {
    // A freeze that cannot be read must not let a deployment through.
    return new CronPattern('* * * * *');
  }
}

function coversDay(window: CronPattern, date: Date): boolean {
  const day = date.getUTCDate();
  const daysLeft = new Date(Date.UTC(date.getUTCFullYear(), date.getUTCMonth() + 1, 0)).getUTCDate() - day;
  // A weekday has a bit for each of its turns in the month, and one for the last.
  const turn = (1 << Math.floor((day - 1) / 7)) | (daysLeft < 7 ? LAST_WEEK : 0);
  const byWeek = ((window.dayOfWeek[date.getUTCDay()] ?? 0) & turn) !== 0;
  const byMonth = window.day[day - 1] === 1 || (window.lastDayOfMonth && daysLeft === 0);
  const byDay = window.starDOM || window.starDOW ? byWeek && byMonth : byWeek || byMonth;
  return byDay && window.month[date.getUTCMonth()] === 1;
}

/** As offsets into the day. */
function freeMinutes(windows: readonly CronPattern[]): number[] {
  const free: number[] = [];
  for (let hour = 0; hour < 24; hour += 1) {
    const ofHour = windows.filter((window) => window.hour[hour]);
    for (let minute = 0; minute < 60; minute += 1)
      if (!ofHour.some((window) => window.minute[minute])) free.push(hour * HOUR + minute * MINUTE);
  }
  return free;
}
