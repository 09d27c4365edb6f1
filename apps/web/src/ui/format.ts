const SECOND = 1000;
const MINUTE = 60 * SECOND;
const HOUR = 60 * MINUTE;
const DAY = 24 * HOUR;

const times = new Intl.DateTimeFormat('en-GB', { dateStyle: 'medium', timeStyle: 'long' });
const days = new Intl.DateTimeFormat('en-GB', { dateStyle: 'medium' });
const clock = new Intl.DateTimeFormat('en-GB', { timeStyle: 'medium' });

export const formatTime = (time: string | number): string => times.format(new Date(time));
export const formatDay = (time: string | number): string => days.format(new Date(time));
export const formatClock = (time: string | number): string => clock.format(new Date(time));

export function formatDuration(milliseconds: number): string {
  const whole = (unit: number, within = Infinity): number => Math.floor((Math.max(0, milliseconds) % within) / unit);
  if (milliseconds < 10 * SECOND) return `${(whole(100) / 10).toFixed(1)}s`;
  if (milliseconds < MINUTE) return `${whole(SECOND)}s`;
  if (milliseconds < HOUR) return `${whole(MINUTE)}m ${whole(SECOND, MINUTE)}s`;
  return `${whole(HOUR)}h ${whole(MINUTE, HOUR)}m`;
}

export function formatAge(time: string, now: number): string {
  const age = now - Date.parse(time);
  if (age < -MINUTE || age >= 14 * DAY) return formatDay(time);
  if (age < MINUTE) return 'just now';
  if (age < HOUR) return `${Math.floor(age / MINUTE)} min ago`;
  return age < DAY ? `${Math.floor(age / HOUR)} h ago` : `${counted(Math.floor(age / DAY), 'day')} ago`;
}

export function formatBytes(bytes: number): string {
  const power = Math.min(3, Math.floor(Math.log10(Math.max(1, bytes)) / 3));
  return `${(bytes / 1000 ** power).toFixed(power && 1)} ${['B', 'kB', 'MB', 'GB'][power]}`;
}

export const counted = (count: number, noun: string): string =>
  `${count.toLocaleString('en')} ${noun}${count === 1 ? '' : 's'}`;

export const firstLine = (text: string): string => text.split('\n', 1)[0] ?? '';

export const textOf = (value: unknown): string => (typeof value === 'string' ? value : (JSON.stringify(value) ?? ''));

/** A `datetime-local` field has no zone, and means the reader's. */
export function toLocalInput(time: string | number): string {
  const date = new Date(time);
  if (Number.isNaN(date.getTime())) return '';
  return new Date(date.getTime() - date.getTimezoneOffset() * MINUTE).toISOString().slice(0, 19);
}

export const fromLocalInput = (text: string): string => (text ? new Date(text).toISOString() : '');
