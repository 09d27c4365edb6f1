import { timestamper } from './timestamps';

const time = Date.parse('2026-03-01T23:30:05.007Z');
const starts = { build: time - 90_061_000, step: time - 1500 };

it.each([
  ['full-time', 'UTC', '2026-03-01T23:30:05.007Z'],
  ['full-time', 'Asia/Kolkata', '2026-03-02T05:00:05.007+05:30'],
  ['full-time', 'America/St_Johns', '2026-03-01T20:00:05.007-03:30'],
  ['simple-time', 'Europe/Paris', '00:30:05'],
  ['elapsed-build', 'UTC', '25:01:01'],
  ['elapsed-step', 'UTC', '00:00:01'],
] as const)('writes %s in %s', (format, zone, expected) =>
  expect(timestamper(format, zone, starts)(time)).toBe(expected),
);
