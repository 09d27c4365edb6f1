import { cronFault } from './cron';

it.each(['* * ? * 1', '0-59/5 0-10,22-23 ? JAN-mar sat,0,7', '0 0 L * ?', '0 0 29 2 ?', '0 0 ? * 5#2', '0 0 ? * FRIL'])(
  'accepts %s',
  (expression) => expect(cronFault(expression)).toBeUndefined(),
);

it.each([
  ['* * * *', /has 4 fields/],
  ['60 * * * *', /minute must be from 0 to 59/],
  ['* 5-1 * * *', /runs backwards/],
  ['*/0 * * * *', /is zero/],
  ['0 0 30 feb *', /no day 30/],
  ['0 0 ? * fry#1', /not a value/],
  ['H * * * *', /minute must be/],
])('refuses %s', (expression, fault) => expect(cronFault(expression)).toMatch(fault));

it('takes hashed values only where asked to', () => {
  expect(cronFault('H H(0-5) * * H/2', { hashed: true })).toBeUndefined();
  expect(cronFault('H H(0-25) * * *', { hashed: true })).toMatch(/hour must be/);
});
