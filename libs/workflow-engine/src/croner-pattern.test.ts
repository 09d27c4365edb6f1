import { frozenUntil } from './gate/freeze-windows';
import { nextCrontab, nextScheduled } from './schedule';

const SATURDAY_NOON = Date.parse('2026-01-03T12:00:00Z');
const hoursLater = (time) => (time - SATURDAY_NOON) / 3_600_000;

it('takes a step beyond its field for the first value alone', () => {
  expect(frozenUntil({ freezeWindows: ['*/70 * ? * *'] }, SATURDAY_NOON)).toBe(SATURDAY_NOON + 60_000);
  expect(hoursLater(nextScheduled('H(0-0) */60 * * *', 'seed', SATURDAY_NOON))).toBe(12);
  expect(hoursLater(nextCrontab('0 */60 * * *', SATURDAY_NOON))).toBe(4);
});

it.each(['1/2', 'mon/2', '7/2', '2,5/2'])('reaches Sunday with the weekdays %s', (weekdays) => {
  expect(hoursLater(nextScheduled(`H(0-0) 0 ? * ${weekdays}`, 'seed', SATURDAY_NOON))).toBe(12);
});
