export type TimestampFormat = 'full-time' | 'simple-time' | 'elapsed-build' | 'elapsed-step';

const twoDigits = (number: number): string => String(Math.floor(number)).padStart(2, '0');

/** Gives the function that writes a line's time. Lines come in bursts of one time, so it remembers the last. */
export function timestamper(
  format: TimestampFormat,
  timeZone: string,
  starts: { build: number; step: number },
): (time: number) => string {
  const zone = new Intl.DateTimeFormat('en-US', { timeZone, timeZoneName: 'longOffset' });
  const write = (time: number): string => {
    if (format === 'elapsed-build') return elapsed(time - starts.build);
    if (format === 'elapsed-step') return elapsed(time - starts.step);
    const [, sign = '+', hours = '00', minutes = '00'] = /GMT([+-])(\d\d):(\d\d)/.exec(zone.format(time)) ?? [];
    const offset = Number(`${sign}1`) * (Number(hours) * 60 + Number(minutes));
    const local = new Date(time + offset * 60_000).toISOString().slice(0, -1);
    if (format === 'simple-time') return local.slice(-12, -4);
    return offset === 0 ? `${local}Z` : `${local}${sign}${hours}:${minutes}`;
  };
  let last = { time: NaN, text: '' };
  return (time) => (last.time === time ? last : (last = { time, text: write(time) })).text;
}

function elapsed(milliseconds: number): string {
  const seconds = Math.max(0, milliseconds) / 1000;
  return [seconds / 3600, (seconds / 60) % 60, seconds % 60].map(twoDigits).join(':');
}
