import { until } from '@pawl/testing';
import { setImmediate as tick } from 'node:timers/promises';
import { ApiReporter } from './api-reporter';

it('holds the build back while the server has not taken the last lines', async () => {
  const answers = [];
  const api = { call: () => new Promise((resolve) => answers.push(resolve)) };
  const reporter = new ApiReporter(api, 7, new AbortController().signal, () => undefined);
  await reporter.log('a', ['first']);
  await until(() => answers.length === 1);

  const taken = jest.fn();
  const second = reporter.log('a', ['second']).then(taken);
  await tick();
  expect(taken).not.toHaveBeenCalled();
  answers[0]();
  await second;
  await until(() => answers.length === 2);
});
