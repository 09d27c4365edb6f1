import { chainHash, GENESIS_HASH } from '@pawl/audit';
import { ConflictError } from '@pawl/database';
import { accept, refuse } from '@pawl/decider';
import { until } from '@pawl/testing';
import { defineTimer, EventTooLargeError, TransientError, withCause } from '.';
import { account, balances, balancesView, open, paid } from './fixtures/bank';

describe('appending', () => {
  it('records the cause, and changes the views in the same transaction', async () => {
    const { pay, store, viewed } = await open();
    await withCause({ actor: 'user:a', correlationId: 'c' }, () => pay('a', 5));
    await expect(pay('a', 13)).rejects.toThrow('unlucky');

    expect(await store.read('account:a')).toMatchObject([
      { version: 1, actor: 'user:a', correlationId: 'c', data: paid('a', 5) },
    ]);
    expect(await viewed()).toEqual({ a: 5 });
    expect(await store.load(account, 'a')).toEqual({ state: 5, version: 1 });
  });

  it('refuses a version that is not the expected one', async () => {
    const { store } = await open();
    await store.append('account:a', 0, [paid('a', 1)]);
    await expect(store.append('account:a', 0, [paid('a', 1)])).rejects.toThrow(ConflictError);
    await expect(store.append('account:a', 2, [paid('a', 1)])).rejects.toThrow(ConflictError);
  });

  it('changes nothing for a repeated command id', async () => {
    const { pay, viewed } = await open();
    await pay('a', 1, { commandId: 'x' });
    expect(await pay('a', 2, { commandId: 'x' })).toEqual({ state: 1, version: 1, events: [paid('a', 1)] });
    expect(await viewed()).toEqual({ a: 1 });
  });

  it('lets concurrent commands see each other', async () => {
    const { store } = await open();
    const payUpToFive = () =>
      store.execute(account, 'a', (balance) => (balance < 5 ? accept(paid('a', 1)) : refuse('full')));
    const outcomes = await Promise.all(Array.from({ length: 20 }, payUpToFive));
    expect(outcomes.filter(({ refusal }) => !refusal)).toHaveLength(5);
  });

  it('forgets what a rolled-back transaction did', async () => {
    const { database, pay, store } = await open();
    const failing = database.transaction(async () => {
      await pay('a', 1);
      throw new Error('later');
    });
    await expect(failing).rejects.toThrow('later');
    expect(await store.load(account, 'a')).toEqual({ state: 0, version: 0 });
  });

  it('writes nothing for a branch that outlives its failed transaction', async () => {
    const { database, pay, viewed } = await open();
    let resume, straggler;
    const failing = database.transaction(() => {
      straggler = new Promise((resolve) => (resume = resolve)).then(() => pay('a', 1));
      return Promise.all([straggler, pay('b', 13)]);
    });
    await expect(failing).rejects.toThrow('unlucky');
    resume();
    await expect(straggler).rejects.toThrow('rolled back');
    expect(await viewed()).toEqual({});
  });

  it('caps the size of an event', async () => {
    const { pay } = await open();
    await expect(pay('a'.repeat(300_000), 1)).rejects.toThrow(EventTooLargeError);
  });

  it('upcasts old events on reading, and leaves them stored as they were', async () => {
    const old = await open();
    await old.pay('a', 2);
    const current = await open({
      location: old.location,
      upcasters: { Paid: [(data) => ({ ...data, amount: data.amount * 100 })] },
    });
    await current.pay('a', 1);
    await current.log.sealAll();

    expect((await current.store.read('account:a')).map(({ data }) => data.amount)).toEqual([200, 1]);
    expect((await current.log.read(0, 9)).map(({ schemaVersion, data }) => [schemaVersion, data.amount])).toEqual([
      [1, 2],
      [2, 1],
    ]);
  });
});

describe('sealing', () => {
  it('gives gapless positions and chained hashes, in stream order', async () => {
    const { pay, log } = await open();
    await Promise.all(Array.from({ length: 40 }, (_, n) => pay(`s${n % 4}`, 1).then(log.sealAll)));
    const events = await log.read(0, 100);

    expect(events.map(({ position }) => position)).toEqual(Array.from({ length: 40 }, (_, n) => n + 1));
    expect(events.filter(({ stream }) => stream === 'account:s1').map(({ version }) => version)).toEqual([
      1, 2, 3, 4, 5, 6, 7, 8, 9, 10,
    ]);
    expect(events.reduce((hash, event) => chainHash(hash, event.position, event), GENESIS_HASH)).toBe(
      (await log.head()).hash,
    );
  });
});

describe('consuming', () => {
  async function pair() {
    const owner = await open({ views: [] });
    const consumer = await open({ owner, views: [balancesView({ source: 'bank' })] });
    const sealed = () => owner.log.sealAll().then(() => owner.log.read(0, 100));
    return { owner, consumer, sealed };
  }

  it('gives an event one effect, however often and by whichever way it comes', async () => {
    const { owner, consumer, sealed } = await pair();
    const replica = await open({ owner, location: consumer.location, views: [balancesView({ source: 'bank' })] });
    await owner.pay('a', 1);
    await consumer.inbox.catchUp('bank');
    for (const amount of [2, 4]) await owner.pay('a', amount);
    const events = await sealed();
    await Promise.all([consumer.inbox.accept('bank', [...events, ...events]), consumer.inbox.catchUp('bank')]);

    expect(await replica.inbox.accept('bank', events.slice(0, 2))).toBe(true);
    expect([await consumer.viewed(), await consumer.inbox.checkpoint('bank')]).toEqual([{ a: 7 }, 3]);
  });

  it("leaves a gap, and the events of another log, to be filled from the owner's", async () => {
    const { owner, consumer, sealed } = await pair();
    const stranger = await pair();
    for (const amount of [100, 200]) await stranger.owner.pay('a', amount);
    expect(await consumer.inbox.accept('bank', await stranger.sealed())).toBe(false);
    await owner.pay('a', 1);
    await consumer.inbox.catchUp('bank');
    for (const amount of [2, 4]) await owner.pay('a', amount);

    expect(await consumer.inbox.accept('bank', (await sealed()).slice(2))).toBe(false);
    expect(await consumer.inbox.accept('bank', await stranger.sealed())).toBe(false);
    expect(await consumer.viewed()).toEqual({ a: 1 });
    await consumer.inbox.catchUp('bank');
    expect(await consumer.viewed()).toEqual({ a: 7 });
  });

  it('parks a failing event with the rest of its stream, while other streams carry on', async () => {
    const { owner, consumer } = await pair();
    let broken = true;
    consumer.inbox.subscribe((_source, { data }) =>
      broken && data.amount === 2 ? Promise.reject(new Error('bug')) : undefined,
    );
    for (const [name, amount] of [
      ['a', 1],
      ['a', 2],
      ['a', 4],
      ['b', 8],
    ])
      await owner.pay(name, amount);
    await consumer.inbox.catchUp('bank');

    expect(await consumer.viewed()).toEqual({ a: 1, b: 8 });
    expect(await consumer.inbox.parked()).toMatchObject([{ version: 2, error: 'Error: bug' }, { version: 3 }]);
    expect((await consumer.rebuilder.rebuild({ check: true })).differing).toEqual([]);

    expect(await consumer.inbox.retryParked('bank', 'account:a')).toEqual({ retried: 0, error: 'Error: bug' });
    broken = false;
    expect(await consumer.inbox.retryParked('bank', 'account:a')).toEqual({ retried: 2 });
    expect(await consumer.viewed()).toEqual({ a: 7, b: 8 });
  });

  it('parks nothing because another service is away', async () => {
    const { owner, consumer } = await pair();
    consumer.inbox.subscribe(() => Promise.reject(new TransientError('away')));
    await owner.pay('a', 1);
    await expect(consumer.inbox.catchUp('bank')).rejects.toThrow('away');
    expect([await consumer.inbox.parked(), await consumer.inbox.checkpoint('bank')]).toEqual([[], 0]);
  });

  it('runs no subscriber during a rebuild', async () => {
    const { owner, consumer } = await pair();
    const seen = [];
    consumer.inbox.subscribe((_source, { version }) => void seen.push(version));
    await owner.pay('a', 3);
    await consumer.inbox.catchUp('bank');
    await consumer.rebuilder.rebuild();
    expect([seen, await consumer.viewed()]).toEqual([[1], { a: 3 }]);
  });

  it("keeps a copy of another service's document", async () => {
    const { owner, consumer } = await pair();
    const digest = await owner.documents.put({ b: 1, a: '\0' });
    expect(await consumer.documents.get(digest, 'bank')).toEqual({ b: 1, a: '\0' });
    expect(await consumer.documents.json(digest)).toBe('{"b":1,"a":"\\u0000"}');
  });
});

describe('rebuilding', () => {
  it('finds a damaged view, and mends it while writes go on', async () => {
    const { pay, database, rebuilder, viewed } = await open();
    await pay('a', 1);
    await database.table(balances).update({ name: 'a' }, { balance: 99 });
    expect((await rebuilder.rebuild({ check: true })).differing).toEqual(['balances']);
    expect(await viewed()).toEqual({ a: 99 });

    await Promise.all([rebuilder.rebuild(), ...Array.from({ length: 20 }, () => pay('b', 1))]);
    expect(await viewed()).toEqual({ a: 1, b: 20 });
  });

  it('builds a view at the start if it is new or has changed', async () => {
    const before = await open({ views: [] });
    await before.pay('a', 4);
    expect(await (await open({ location: before.location })).viewed()).toEqual({ a: 4 });
  });
});

describe('timers', () => {
  const reminder = defineTimer('reminder');

  it('survive a restart, fire again after a failure, and do not fire when cancelled', async () => {
    const first = await open();
    await first.timers.set(reminder, 'cancelled', 'no');
    await first.timers.set(reminder, 'kept', 'yes');
    await first.timers.cancel(reminder, 'cancelled');

    const { timers } = await open({ location: first.location });
    const fired = [];
    timers.handle(reminder, async (payload) => {
      if (fired.push(payload) === 1) throw new Error('not yet');
    });
    await timers.start();
    await until(() => fired.length === 2);
    expect(fired).toEqual(['yes', 'yes']);
  });
});

describe('counters', () => {
  it('supply a decider with as many ids as it uses', async () => {
    const { counters } = await open();
    const decision = await counters.supply('thing', (nextId) => accept(paid('a', nextId()), paid('a', nextId())));
    expect([decision.events.map(({ amount }) => amount), await counters.next('thing')]).toEqual([[1, 2], 3]);
  });
});
