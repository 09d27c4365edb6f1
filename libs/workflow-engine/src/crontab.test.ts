import { nextCrontab } from './schedule';

it('takes a crontab as written, in the time of Shanghai', () => {
  const next = (cron) => new Date(nextCrontab(cron, Date.parse('2026-01-01T00:00:00Z'))).toISOString();
  expect(['30 5,17 * * *', '*/5  * ? * *'].map(next)).toEqual(['2026-01-01T09:30:00.000Z', '2026-01-01T00:05:00.000Z']);
});
