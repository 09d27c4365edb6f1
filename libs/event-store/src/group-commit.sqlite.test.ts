import { StorageFullError } from '@pawl/database';
import { open } from './fixtures/bank';

describe('transactions that share a commit', () => {
  it('lose only the one that fails', async () => {
    const { database, pay, viewed } = await open();
    const failing = (account: string) =>
      database.transaction(async () => {
        await pay(account, 1);
        throw new Error('no');
      });
    const results = await Promise.allSettled([failing('a'), pay('b', 2), failing('c'), pay('b', 3), pay('d', 4)]);
    expect(results.map(({ status }) => status === 'fulfilled')).toEqual([false, true, false, true, true]);
    expect(await viewed()).toEqual({ b: 5, d: 4 });
  });

  it('are not acknowledged before a reader can see them', async () => {
    const { pay, viewed } = await open();
    const seen = await Promise.all(['a', 'b', 'c'].map((account) => pay(account, 1).then(viewed)));
    expect(seen).toEqual(Array(3).fill({ a: 1, b: 1, c: 1 }));
  });

  it('all fail if the commit does, and leave the way free for the next', async () => {
    const { database, pay, viewed } = await open();
    await database.execute(
      'create table orphans (id integer primary key, parent references orphans deferrable initially deferred)',
    );
    const failsAtCommit = () => database.transaction(() => database.execute('insert into orphans values (1, 2)'));
    const results = await Promise.allSettled([pay('a', 1), failsAtCommit()]);
    expect(results.map(({ status }) => status)).toEqual(['rejected', 'rejected']);
    await pay('b', 2);
    expect(await viewed()).toEqual({ b: 2 });
  });

  it('are kept exactly if they were acknowledged, when one of them fills the disk', async () => {
    const { database, pay, viewed } = await open();
    await database.query('pragma max_page_count = 1');
    const accounts = ['a', 'b'.repeat(50_000), 'c'];
    const results = await Promise.allSettled(accounts.map((account) => pay(account, 1)));
    const refusals = results.filter((result) => result.status === 'rejected');
    expect(refusals.length).toBeGreaterThan(0);
    for (const { reason } of refusals) expect(reason).toBeInstanceOf(StorageFullError);
    expect(Object.keys(await viewed())).toEqual(accounts.filter((_, n) => results[n]?.status === 'fulfilled'));
  });
});
