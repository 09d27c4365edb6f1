import { temporaryFolder } from '@pawl/testing';
import { readdirSync, rmSync } from 'node:fs';
import path from 'node:path';
import { holdLock, withLock } from './shared-file';

beforeEach(() => jest.useFakeTimers());
afterEach(() => jest.useRealTimers());

it('renews a lock that is held for long, before others would take it for abandoned', async () => {
  const folder = temporaryFolder();
  const file = path.join(folder, 'file');
  const holders = () => withLock(file, () => readdirSync(`${file}.holder`));
  await holdLock(file, async () => {
    const [first] = holders();
    jest.advanceTimersByTime(10_000);
    expect(holders()).toEqual([expect.not.stringMatching(first)]);
  });
  expect(readdirSync(folder)).toEqual([]);
});

it('does not write on after its lock was taken away', async () => {
  const file = path.join(temporaryFolder(), 'file');
  const work = async () => {
    rmSync(`${file}.holder`, { recursive: true });
    withLock(file, () => undefined);
  };
  await expect(holdLock(file, work)).rejects.toThrow('was lost');
});
