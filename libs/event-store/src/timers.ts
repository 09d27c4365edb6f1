import { type Database, defineTable, TransientError } from '@pawl/database';
import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { type Cause, causeOrSystem, withCause } from './cause';
import { type ErrorReporter, WorkLoop } from './work-loop';

const POLL_MS = 1000;
const CLAIM_MS = 15_000;
const MAX_BACKOFF_MS = 30_000;
const MAX_RUNNING_PER_KIND = 16;

interface TimerRow {
  kind: string;
  key: string;
  /** While the timer is claimed, the end of the claim: if its replica dies, it falls due again by itself. */
  dueAt: number;
  payload: unknown;
  cause: Cause;
  attempts: number;
  claim?: string;
}

export const timersTable = defineTable<TimerRow>({
  name: 'timers',
  key: ['kind', 'key'],
  columns: {
    kind: 'text',
    key: 'text',
    dueAt: 'integer',
    payload: 'json',
    cause: 'json',
    attempts: 'integer',
    claim: 'text',
  },
  indexes: [['kind', 'dueAt']],
});

export interface Timer<Payload> {
  readonly kind: string;
  /** Carries the type only. */
  readonly payload?: Payload;
}

export function defineTimer<Payload>(kind: string): Timer<Payload> {
  return { kind };
}

interface Worker {
  readonly fire: (payload: never) => Promise<unknown>;
  readonly running: Set<Promise<void>>;
  readonly loop: WorkLoop;
}

/**
 * Durable work for later, or for now but outside the current transaction. One replica fires a timer, and it fires
 * again, with back-off, until its handler returns. A crash can repeat it, so a handler is idempotent.
 */
export class Timers {
  private readonly workers = new Map<string, Worker>();

  constructor(
    private readonly database: Database,
    private readonly report: ErrorReporter,
  ) {}

  handle<Payload>({ kind }: Timer<Payload>, fire: (payload: Payload) => Promise<unknown>): void {
    const loop = new WorkLoop(`firing ${kind} timers`, POLL_MS, () => this.fireDue(kind, worker), this.report);
    const worker: Worker = { fire, running: new Set(), loop };
    this.workers.set(kind, worker);
  }

  /** Sets the timer with this key, or moves it. */
  async set<Payload>(
    { kind }: Timer<Payload>,
    key: string | number,
    payload: Payload,
    dueAt = Date.now(),
  ): Promise<void> {
    await this.database
      .table(timersTable)
      .put({ kind, key: String(key), dueAt, payload, cause: causeOrSystem(), attempts: 0 });
    if (dueAt < Date.now() + POLL_MS) this.database.afterCommit(() => this.workers.get(kind)?.loop.wake());
  }

  async cancel({ kind }: Timer<unknown>, key: string | number): Promise<void> {
    await this.database.table(timersTable).delete({ kind, key: String(key) });
  }

  /** The timers that are due and wait for a replica, or have failed and wait for their next attempt. */
  countWaiting(): Promise<number> {
    return this.database.table(timersTable).count({ $or: [{ dueAt: { lt: Date.now() } }, { attempts: { gt: 0 } }] });
  }

  async start(): Promise<void> {
    // A SQLite file has one process, so any claim in it belongs to a dead one.
    if (this.database.dialect === 'sqlite') {
      await this.database.table(timersTable).update({ claim: { not: null } }, { claim: null, dueAt: Date.now() });
    }
    for (const { loop } of this.workers.values()) loop.start();
  }

  async stop(): Promise<void> {
    await Promise.all([...this.workers.values()].map(({ loop }) => loop.stop()));
    await Promise.all([...this.workers.values()].flatMap(({ running }) => [...running]));
  }

  private async fireDue(kind: string, worker: Worker): Promise<number | undefined> {
    const timers = this.database.table(timersTable);
    const limit = MAX_RUNNING_PER_KIND - worker.running.size;
    const next = await timers.find({ where: { kind }, orderBy: { dueAt: 'asc' }, limit });
    for (const { key, dueAt } of next) {
      const now = Date.now();
      if (dueAt > now) return dueAt - now;
      const claim = randomUUID();
      const won = await timers.update({ kind, key, dueAt }, { claim, dueAt: now + CLAIM_MS });
      // It is read again, because it may have been set anew for the same moment.
      const timer = won > 0 ? await timers.findOne({ kind, key, claim }) : undefined;
      if (!timer) continue;
      const firing = this.fire(timer, worker)
        .catch((error: unknown) => this.report(error, `recording timer ${kind}`))
        .finally(() => {
          worker.running.delete(firing);
          worker.loop.wake();
        });
      worker.running.add(firing);
    }
    // Other replicas may have taken these, and more may be due behind them.
    return next.length > 0 && next.length === limit ? 0 : undefined;
  }

  /** Outlasts a short loss of the database, so that finished work is not done again. */
  private async forget(timer: Pick<TimerRow, 'kind' | 'key' | 'claim'>): Promise<void> {
    for (const deadline = Date.now() + CLAIM_MS; ; await sleep(POLL_MS / 4)) {
      try {
        await this.database.table(timersTable).delete(timer);
        return;
      } catch (error) {
        if (!(error instanceof TransientError) || Date.now() > deadline) throw error;
      }
    }
  }

  private async fire({ kind, key, claim, payload, cause, attempts }: TimerRow, worker: Worker): Promise<void> {
    const timers = this.database.table(timersTable);
    // Setting the timer again clears the claim, and then none of this touches it.
    const mine = { kind, key, claim };
    const renewal = setInterval(() => {
      timers
        .update(mine, { dueAt: Date.now() + CLAIM_MS })
        .catch((error: unknown) => this.report(error, `renewing timer ${kind}`));
    }, CLAIM_MS / 3);
    try {
      await withCause(cause, () => worker.fire(payload as never));
      await this.forget(mine);
    } catch (error) {
      this.report(error, `timer ${kind} ${key}`);
      const dueAt = Date.now() + Math.min(MAX_BACKOFF_MS, 250 * 2 ** attempts);
      await timers.update(mine, { claim: null, attempts: attempts + 1, dueAt });
    } finally {
      clearInterval(renewal);
    }
  }
}
