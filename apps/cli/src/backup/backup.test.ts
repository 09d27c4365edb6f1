import { SERVICE_NAMES } from '@pawl/contracts';
import { temporaryFolder } from '@pawl/testing';
import { existsSync, readdirSync, readFileSync, rmSync, statSync, symlinkSync } from 'node:fs';
import path from 'node:path';
import { backUp } from './back-up';
import { restore } from './restore';

const databases = Object.fromEntries(SERVICE_NAMES.map((name) => [`${name}.db`, '']));

it("holds the blobs behind a link, and none of the executor's volumes", async () => {
  const data = temporaryFolder({ ...databases, 'executor/volumes/kept/file': '' });
  const disk = temporaryFolder({ 'logs/1': 'a log' });
  symlinkSync(disk, path.join(data, 'blobs'));
  const backup = path.join(temporaryFolder(), 'backup');
  await backUp(data, backup);
  rmSync(disk, { recursive: true });
  expect(readFileSync(path.join(backup, 'blobs/logs/1'), 'utf8')).toBe('a log');
  expect(existsSync(path.join(backup, 'executor'))).toBe(false);
});

it('restores into an empty folder without replacing it, as a mounted volume needs', async () => {
  const [backup, volume] = [temporaryFolder(), temporaryFolder()];
  await backUp(temporaryFolder(databases), backup);
  const { ino } = statSync(volume);
  await restore(backup, volume);
  expect([statSync(volume).ino, readdirSync(volume).sort()]).toEqual([ino, Object.keys(databases).sort()]);
});
