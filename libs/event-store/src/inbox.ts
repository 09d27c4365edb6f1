import { chainHash } from '@pawl/audit';
import type { SealedEvent } from '@pawl/contracts';
import { type Database, TransientError } from '@pawl/database';
import { setTimeout as sleep } from 'node:timers/promises';
import { type Cause, withCause } from './cause';
import { coalesce } from './coalesce';
import { checkpointsTable, type ParkedEvent, parkedTable } from './inbox-tables';
import { upcast, type Upcasters } from './upcast';
import { project, type View } from './view';
import type { ErrorReporter } from './work-loop';

export type { ParkedEvent };

const BATCH = 200;
const RETRY_DELAYS_MS = [20, 200];
const WAITING = 'Waits for an earlier event of its stream.';

/** Reads another service's log. It includes every event that the owner acknowledged before the call. */
export type LogReader = (source: string, afterPosition: number, limit: number) => Promise<SealedEvent[]>;

/** Reacts to an event, inside the transaction that records it as consumed. */
export type Subscriber = (source: string, event: SealedEvent) => Promise<void> | undefined;

const causeOf = ({ actor, correlationId, id }: SealedEvent): Cause => ({ actor, correlationId, causationId: id });

/** Turns at-least-once delivery of other services' events into one effect each, in the order of their owner's log. */
export class Inbox {
  /** How many events this process has consumed, by the way they came. */
  readonly consumed = { broker: 0, log: 0 };
  private subscriber?: Subscriber;
  private readonly catchUps = new Map<string, () => Promise<void>>();

  constructor(
    private readonly database: Database,
    private readonly views: readonly View[],
    private readonly upcasters: Upcasters,
    private readonly readLog: LogReader,
    private readonly report: ErrorReporter,
  ) {}

  subscribe(subscriber: Subscriber): void {
    this.subscriber = subscriber;
  }

  /**
   * Takes events from a broker, which may repeat some, lose some, or still hold those of another installation. Only
   * those that continue the hash chain are consumed. Gives false if any was left out; `catchUp` then fills the gap.
   */
  async accept(source: string, events: readonly SealedEvent[]): Promise<boolean> {
    let last = await this.database.table(checkpointsTable).findOne({ source });
    // Every log begins from the same hash, so only the owner can say which first event is its own.
    if (!last) return false;
    const chained: SealedEvent[] = [];
    for (const event of events) {
      if (event.position !== last.position + 1 || event.hash !== chainHash(last.hash, event.position, event)) continue;
      chained.push(event);
      last = { source, position: event.position, hash: event.hash };
    }
    const count = await this.deliver(source, chained);
    this.consumed.broker += count;
    return events.every(({ position }) => position <= last.position);
  }

  /** Consumes all that `source` acknowledged before this call. Never call it in a transaction. */
  catchUp(source: string): Promise<void> {
    const run = this.catchUps.get(source) ?? coalesce(() => this.followLog(source));
    this.catchUps.set(source, run);
    return run();
  }

  async checkpoint(source: string): Promise<number> {
    return (await this.database.table(checkpointsTable).findOne({ source }))?.position ?? 0;
  }

  /** A text that changes whenever an event of `source` has its effect here, on any replica. */
  async progress(source: string): Promise<string> {
    const sql = `select position, (select count(*) from parked where source = ?) as parked from checkpoints where source = ? limit 1`;
    const [row] = await this.database.query<{ position: number; parked: number }>(sql, [source, source]);
    return `${row?.position ?? 0}-${row?.parked ?? 0}`;
  }

  parked(page: { limit?: number; offset?: number } = {}): Promise<ParkedEvent[]> {
    const orderBy = { source: 'asc', stream: 'asc', version: 'asc' } as const;
    return this.database.table(parkedTable).find({ orderBy, ...page });
  }

  parkedStreams(): Promise<{ source: string; stream: string }[]> {
    return this.database.query('select distinct source, stream from parked order by source, stream');
  }

  countParked(): Promise<number> {
    return this.database.table(parkedTable).count();
  }

  /** Handles a stream's parked events again, in order, up to the first that fails again. */
  async retryParked(source: string, stream: string): Promise<{ retried: number; error?: string }> {
    const parked = this.database.table(parkedTable);
    const first = (): Promise<ParkedEvent | undefined> => parked.findOne({ source, stream }, { version: 'asc' });
    const retryNext = async (): Promise<boolean> => {
      await this.database.lock(`inbox/${source}`);
      const next = await first();
      if (!next) return false;
      await this.handle(source, next.event);
      await parked.delete({ source, stream, version: next.version });
      return true;
    };
    let retried = 0;
    try {
      // A rebuild that has passed these events as parked would lose their effect.
      await this.database.exclusively(async () => {
        while (await this.database.transaction(retryNext)) retried += 1;
      });
      return { retried };
    } catch (error) {
      if (error instanceof TransientError) throw error;
      const failed = await first();
      if (failed) await parked.update({ source, stream, version: failed.version }, { error: String(error) });
      return { retried, error: String(error) };
    }
  }

  /** Those of these consumed events that are not parked, and so have had their effect here. */
  async handledAmong(source: string, events: readonly SealedEvent[]): Promise<SealedEvent[]> {
    const firstParked = await this.firstParked(source, events);
    return events.filter(({ stream, version }) => version < (firstParked.get(stream) ?? Infinity));
  }

  private async followLog(source: string): Promise<void> {
    for (;;) {
      const events = await this.readLog(source, await this.checkpoint(source), BATCH);
      const count = await this.deliver(source, events);
      this.consumed.log += count;
      if (events.length < BATCH) return;
    }
  }

  /** `events` have no gap, and begin no later than just after the checkpoint. Gives the number of new ones. */
  private async deliver(source: string, events: readonly SealedEvent[]): Promise<number> {
    if (events.length === 0) return 0;
    try {
      return await this.consume(source, events);
    } catch (error) {
      if (error instanceof TransientError) throw error;
      let count = 0;
      for (const event of events) count += await this.deliverOrPark(source, event);
      return count;
    }
  }

  private async deliverOrPark(source: string, event: SealedEvent): Promise<number> {
    for (let attempt = 0; ; attempt += 1) {
      try {
        return await this.consume(source, [event]);
      } catch (error) {
        if (error instanceof TransientError) throw error;
        const delay = RETRY_DELAYS_MS[attempt];
        if (delay === undefined) {
          const activity = `consuming ${event.type} of ${source}/${event.stream}, which is now parked,`;
          withCause(causeOf(event), () => this.report(error, activity));
          return this.consume(source, [event], String(error));
        }
        await sleep(delay);
      }
    }
  }

  private consume(source: string, offered: readonly SealedEvent[], failure?: string): Promise<number> {
    return this.database.transaction(async () => {
      await this.database.lock(`inbox/${source}`);
      const checkpoint = await this.checkpoint(source);
      const events = offered.filter(({ position }) => position > checkpoint);
      const last = events.at(-1);
      if (!last) return 0;

      const firstParked = await this.firstParked(source, events);
      for (const event of events) {
        const error = firstParked.has(event.stream) ? WAITING : failure;
        if (error === undefined) await this.handle(source, event);
        else await this.park(source, event, error);
      }
      await this.database.table(checkpointsTable).put({ source, position: last.position, hash: last.hash });
      return events.length;
    });
  }

  private park(source: string, event: SealedEvent, error: string): Promise<void> {
    const { stream, version } = event;
    const parkedAt = new Date().toISOString();
    return this.database.table(parkedTable).insert({ source, stream, version, event, error, parkedAt });
  }

  private async firstParked(source: string, events: readonly SealedEvent[]): Promise<Map<string, number>> {
    const where = { source, stream: { in: [...new Set(events.map(({ stream }) => stream))] } };
    const parked = await this.database.table(parkedTable).find({ where, orderBy: { version: 'desc' } });
    return new Map(parked.map(({ stream, version }) => [stream, version]));
  }

  private handle(source: string, stored: SealedEvent): Promise<void> {
    const event = upcast(this.upcasters, stored);
    const views = this.views.filter((view) => view.source === source);
    return withCause(causeOf(event), async () => {
      await project(views, event, this.database);
      await this.subscriber?.(source, event);
    });
  }
}
