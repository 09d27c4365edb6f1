import { StorageFullError } from '@pawl/database';
import { open } from './fixtures/bank';

it('says that the disk is full, keeps what it had, and carries on when there is room', async () => {
  const { database, pay, log, viewed } = await open();
  await pay('a', 1);
  await database.query('pragma max_page_count = 1');
  await expect(pay('b'.repeat(50_000), 1)).rejects.toThrow(StorageFullError);
  expect(await viewed()).toEqual({ a: 1 });

  await database.query('pragma max_page_count = 100000');
  await pay('b'.repeat(50_000), 1);
  await log.sealAll();
  expect((await log.head()).position).toBe(2);
});
