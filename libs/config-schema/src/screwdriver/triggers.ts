import { cronFault, cronFields } from '../cron';
import { closest, quote } from '../diagnostics/wording';
import { oneOrMany } from '../shapes/collections';
import { text } from '../shapes/scalars';
import { described, refined } from '../shapes/shape';

export const EVENT_TRIGGERS = ['commit', 'pr', 'pr-closed', 'release', 'tag', 'subscribe'];

const EVENT = `(${EVENT_TRIGGERS.join('|')})(:.+)?`;
const REMOTE_JOB = String.raw`sd@\d+:([\w-]+|stage@[\w-]+:(setup|teardown))`;

const requirement = refined(
  text({
    pattern: new RegExp(String.raw`^~?([\w-]+|${EVENT}|stage@[\w-]+(:[\w-]+)?|${REMOTE_JOB})$`),
    must: 'be a job, an event such as ~commit or ~pr:branch, stage@NAME, or sd@PIPELINE:JOB',
    repair: (value) =>
      value.replace(/^(~?)([\w-]+)(?=:)/, (all, tilde: string, word: string) => {
        const event = closest(word, EVENT_TRIGGERS);
        return event ? tilde + event : all;
      }),
    maxLength: 1024,
  }),
  (value, reader) => {
    const filter = /^[^:]*:\/(.+)\/$/.exec(value)?.[1];
    try {
      if (filter !== undefined) new RegExp(filter);
      return value;
    } catch (error) {
      const reason = (error as Error).message.split(': ').at(-1)?.toLowerCase();
      return reader.fail('invalid-value', `the filter of ${quote(value)} is not a regular expression: ${reason}`);
    }
  },
);

export const requires = described(
  'What starts this job. It waits for all of the plain names, or for any one that begins with "~".',
  oneOrMany(requirement),
);

export const blockedBy = described(
  'Jobs that must not be running when this one starts.',
  oneOrMany(
    text({
      pattern: /^~([\w-]+|sd@\d+:([\w-]+|stage@[\w-]+:setup))$/,
      must: 'be ~JOB or ~sd@PIPELINE:JOB',
      repair: (value) => `~${value}`,
    }),
  ),
);

export const freezeWindows = described(
  'Cron expressions, in UTC, for the minutes in which this job waits instead of starting.',
  oneOrMany(
    refined(text(), (value, reader) => {
      const fault = cronFault(value);
      if (fault) return reader.fail('bad-schedule', `${quote(value)} is not a freeze window: ${fault}`);
      const fields = cronFields(value);
      if (fields[2] === '?' || fields[4] === '?') return value;
      const message = `a freeze window needs "?" for either the day of the month or the day of the week`;
      const free = [2, 4].find((index) => fields[index] === '*');
      const help = free === undefined ? undefined : `write '${fields.with(free, '?').join(' ')}'`;
      return reader.fail('bad-schedule', message, { help });
    }),
  ),
);
