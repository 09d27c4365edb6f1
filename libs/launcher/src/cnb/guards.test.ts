import { once } from 'node:events';
import { reasonToSkip } from './guards';
import { Scope } from './scope';

beforeEach(() => jest.useFakeTimers());
afterEach(() => jest.useRealTimers());

it('ends a condition that hangs after ten minutes, and fails instead of skipping', async () => {
  let ending;
  const runScript = async (_commands, _image, _variables, { signal }) => {
    await once((ending = signal), 'abort');
    return { code: 143 };
  };
  const build = { facts: {}, interrupted: new AbortController().signal, workspace: { runScript } };
  const reason = reasonToSkip({ if: ['hang'] }, new Scope({}), 'job', build);

  jest.advanceTimersByTime(599_999);
  expect(ending.aborted).toBe(false);
  jest.advanceTimersByTime(1);
  expect(ending.aborted).toBe(true);
  await expect(reason).rejects.toThrow('The condition did not come to an end.');
});
