import { chainHash, GENESIS_HASH } from '@pawl/audit';
import { TransientError } from '@pawl/database';
import { testDatabaseLocation, until } from '@pawl/testing';
import { defineTimer } from '.';
import { balances, balancesView, open } from './fixtures/bank';

const upTo = (count) => Array.from({ length: count }, (_, n) => n + 1);

/** They start together, so they also race to migrate and to build their views. */
function replicas(count, options = {}) {
  const location = testDatabaseLocation();
  return Promise.all(upTo(count).map(() => open({ location, ...options })));
}

/** Runs `work` in a transaction that stays open until the test commits it. */
async function held(database, work) {
  let release, worked;
  const working = new Promise((resolve) => (worked = resolve));
  const done = database.transaction(async () => {
    await work();
    worked();
    await new Promise((resolve) => (release = resolve));
  });
  await Promise.race([working, done]);
  return () => (release(), done);
}

const cutConnections = ({ database, location }) =>
  database.query('select pg_terminate_backend(pid, 10000) from pg_stat_activity where application_name = ?', [
    `pawl ${location.schema}`,
  ]);

it('skips no event that commits after a later one, and keeps each stream in order', async () => {
  const [a, b] = await replicas(2, { views: [] });
  const consumer = await open({ owner: b, views: [balancesView({ source: 'bank' })] });
  const seen = [];
  consumer.inbox.subscribe((_source, { stream, version }) => void seen.push(`${stream}/${version}`));

  const commitFirst = await held(a.database, () => a.pay('first', 1));
  const commitSecond = await held(b.database, () => b.pay('second', 1));
  const queued = b.pay('first', 2);
  await a.pay('third', 1);
  await consumer.inbox.catchUp('bank');
  await commitSecond();
  await consumer.inbox.catchUp('bank');
  await commitFirst();
  await queued;
  await consumer.inbox.catchUp('bank');

  expect(seen).toEqual(['account:third/1', 'account:second/1', 'account:first/1', 'account:first/2']);
});

it('keeps one chain while replicas write, seal, consume and rebuild at once', async () => {
  const owners = await replicas(3);
  const consumers = await replicas(2, { owner: owners[0], views: [balancesView({ source: 'bank' })] });
  const write = async (n) => {
    const { database, pay, log } = owners[n % 3];
    for (const round of upTo(10)) {
      await database.transaction(async () => {
        await database.table(balances).count();
        await pay(`s${(n + round) % 6}`, 1);
      });
      await Promise.all([log.sealAll(), consumers[round % 2].inbox.catchUp('bank')]);
    }
  };
  const rebuild = async ({ rebuilder }) => {
    await rebuilder.rebuild();
    expect((await rebuilder.rebuild({ check: true })).differing).toEqual([]);
  };
  await Promise.all([...upTo(30).map(write), ...[...owners, ...consumers].map(rebuild)]);

  const events = await owners[1].log.read(0, 1000);
  expect(events.map(({ position }) => position)).toEqual(upTo(300));
  expect(events.filter(({ stream }) => stream === 'account:s0').map(({ version }) => version)).toEqual(upTo(50));
  expect(events.reduce((hash, event) => chainHash(hash, event.position, event), GENESIS_HASH)).toBe(events.at(-1).hash);
  const expected = { s0: 50, s1: 50, s2: 50, s3: 50, s4: 50, s5: 50 };
  expect([await owners[2].viewed(), await consumers[0].viewed()]).toEqual([expected, expected]);
});

it('fires each timer on one replica', async () => {
  const all = await replicas(3);
  const reminder = defineTimer('reminder');
  const fired = [];
  for (const { timers } of all) timers.handle(reminder, async (n) => fired.push(n));
  for (const n of upTo(100)) await all[0].timers.set(reminder, n, n);
  await Promise.all(all.map(({ timers }) => timers.start()));
  await until(() => fired.length >= 100);
  await Promise.all(all.map(({ timers }) => timers.stop()));
  expect(fired.toSorted((x, y) => x - y)).toEqual(upTo(100));
});

it('answers reads while more writers wait than the pool has connections', async () => {
  const [{ database, pay, viewed }] = await replicas(1);
  const commit = await held(database, () => pay('a', 1));
  const waiting = upTo(30).map(() => pay('a', 1));
  expect(await viewed()).toEqual({});
  await Promise.all([commit(), ...waiting]);
  expect(await viewed()).toEqual({ a: 31 });
});

it('does not take a transaction with a swallowed error for committed', async () => {
  const [{ database, pay }] = await replicas(1);
  const swallowing = database.transaction(async () => {
    await pay('a', 1);
    await database.query('select 1 / 0').catch(() => undefined);
  });
  await expect(swallowing).rejects.toThrow('nothing was committed');
});

it('gives a role to one replica, and to another when that one is gone', async () => {
  const [a, b] = await replicas(2);
  expect([await a.database.replicas.leads('x'), await b.database.replicas.leads('x')]).toEqual([true, false]);
  await a.database.close();
  await until(() => b.database.replicas.leads('x'));
});

it('takes lost connections as temporary, and signals across replicas again afterwards', async () => {
  const [a, b] = await replicas(2);
  const { database } = await open();
  const commit = await held(a.database, () => a.pay('a', 1));
  await cutConnections({ database, location: a.location });
  await expect(commit()).rejects.toThrow(TransientError);

  let signalled = false;
  b.signals.subscribe('news', () => (signalled = true));
  await until(() => (a.signals.send('news'), signalled));
  await a.pay('a', 2);
  expect(await b.viewed()).toEqual({ a: 2 });
});
