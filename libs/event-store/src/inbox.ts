import type { SealedEvent } from '@pawl/contracts';
import type { Database } from '@pawl/database';
import { setTimeout as sleep } from 'node:timers/promises';
import { withCause } from './cause';
import { coalesce } from './coalesce';
import { TransientError } from './errors';
import { checkpointsTable, consumedTable, type ParkedEvent, parkedTable } from './inbox-tables';
import { upcast, type Upcasters } from './upcast';
import { project, type View } from './view';
import type { ErrorReporter } from './work-loop';

export type { ParkedEvent };

const BATCH = 200;
const RETRY_DELAYS_MS = [20, 200];

/** Reads another service's log. It includes every event that the owner acknowledged before the call. */
export type LogReader = (source: string, afterPosition: number, limit: number) => Promise<SealedEvent[]>;

/** Reacts to an event, inside the transaction that records it as consumed. */
export type Subscriber = (source: string, event: SealedEvent) => Promise<void> | undefined;

/** Turns at-least-once delivery of other services' events into one effect each, in order within a stream. */
export class Inbox {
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

  /** Takes events from a transport that may repeat or lose some. What is missing comes from the owner's log. */
  async accept(source: string, events: readonly SealedEvent[]): Promise<void> {
    const complete = await this.deliver(source, events, false);
    if (!complete) await this.catchUp(source);
  }

  /** Consumes all that `source` acknowledged before this call. Never call it in a transaction. */
  catchUp(source: string): Promise<void> {
    const run = this.catchUps.get(source) ?? coalesce(() => this.followLog(source));
    this.catchUps.set(source, run);
    return run();
  }

  /** Like `catchUp`, but free when the stream has been consumed up to `version` already. */
  async reach(source: string, stream: string, version: number): Promise<void> {
    const reached = await this.database.table(consumedTable).findOne({ source, stream, version: { gte: version } });
    if (!reached) await this.catchUp(source);
  }

  async checkpoint(source: string): Promise<number> {
    return (await this.database.table(checkpointsTable).findOne({ source }))?.position ?? 0;
  }

  parked(): Promise<ParkedEvent[]> {
    return this.database.table(parkedTable).find({ orderBy: { source: 'asc', stream: 'asc', version: 'asc' } });
  }

  /** Handles a stream's parked events again, in order, and gives their number. It throws at the first that fails. */
  async retryParked(source: string, stream: string): Promise<number> {
    const parked = this.database.table(parkedTable);
    const retryNext = async (): Promise<boolean> => {
      await this.database.lock(`inbox/${source}/${stream}`);
      const next = await parked.findOne({ source, stream }, { version: 'asc' });
      if (!next) return false;
      await this.handle(source, next.event);
      await parked.delete({ source, stream, version: next.version });
      return true;
    };
    let retried = 0;
    while (await this.database.transaction(retryNext)) retried += 1;
    return retried;
  }

  /** Those of `events` that have had their effect here. */
  async handledAmong(source: string, events: readonly SealedEvent[]): Promise<SealedEvent[]> {
    const { versions, firstParked } = await this.progressOf(source, events);
    return events.filter(
      ({ stream, version }) =>
        version <= (versions.get(stream) ?? 0) && version < (firstParked.get(stream) ?? Infinity),
    );
  }

  private async followLog(source: string): Promise<void> {
    for (;;) {
      const events = await this.readLog(source, await this.checkpoint(source), BATCH);
      if (events.length > 0) await this.deliver(source, events, true);
      if (events.length < BATCH) return;
    }
  }

  /** Gives false if an event had to be left out because an earlier one of its stream is missing. */
  private async deliver(source: string, events: readonly SealedEvent[], contiguous: boolean): Promise<boolean> {
    try {
      return await this.consume(source, events, contiguous);
    } catch (error) {
      if (error instanceof TransientError) throw error;
      let complete = true;
      for (const event of events) complete = (await this.deliverOrPark(source, event, contiguous)) && complete;
      return complete;
    }
  }

  private async deliverOrPark(source: string, event: SealedEvent, contiguous: boolean): Promise<boolean> {
    for (let attempt = 0; ; attempt += 1) {
      try {
        return await this.consume(source, [event], contiguous);
      } catch (error) {
        if (error instanceof TransientError) throw error;
        const delay = RETRY_DELAYS_MS[attempt];
        if (delay === undefined) {
          this.report(error, `consuming ${event.type} of ${source}/${event.stream}, now parked`);
          return this.consume(source, [event], contiguous, String(error));
        }
        await sleep(delay);
      }
    }
  }

  private consume(
    source: string,
    events: readonly SealedEvent[],
    contiguous: boolean,
    failure?: string,
  ): Promise<boolean> {
    return this.database.transaction(async () => {
      await this.database.lock(...new Set(events.map(({ stream }) => `inbox/${source}/${stream}`)));
      const { versions, firstParked } = await this.progressOf(source, events);
      const advanced = new Map<string, number>();
      let complete = true;
      for (const event of events) {
        const { stream, version } = event;
        const expected = (advanced.get(stream) ?? versions.get(stream) ?? 0) + 1;
        if (version > expected) complete = false;
        if (version !== expected) continue;
        const error = firstParked.has(stream) ? 'Waits for an earlier event of its stream.' : failure;
        if (error === undefined) await this.handle(source, event);
        else
          await this.database
            .table(parkedTable)
            .insert({ source, stream, version, event, error, parkedAt: new Date().toISOString() });
        advanced.set(stream, version);
      }
      await this.database
        .table(consumedTable)
        .put(...[...advanced].map(([stream, version]) => ({ source, stream, version })));
      const position = events.at(-1)?.position;
      if (contiguous && position) await this.database.table(checkpointsTable).put({ source, position });
      return complete;
    });
  }

  private async progressOf(
    source: string,
    events: readonly SealedEvent[],
  ): Promise<Record<'versions' | 'firstParked', Map<string, number>>> {
    const where = { source, stream: { in: [...new Set(events.map(({ stream }) => stream))] } };
    const consumed = await this.database.table(consumedTable).find({ where });
    const parked = await this.database.table(parkedTable).find({ where, orderBy: { version: 'desc' } });
    return {
      versions: new Map(consumed.map(({ stream, version }) => [stream, version])),
      firstParked: new Map(parked.map(({ stream, version }) => [stream, version])),
    };
  }

  private handle(source: string, stored: SealedEvent): Promise<void> {
    const event = upcast(this.upcasters, stored);
    const views = this.views.filter((view) => view.source === source);
    return withCause({ actor: event.actor, correlationId: event.correlationId, causationId: event.id }, async () => {
      await project(views, event, this.database);
      await this.subscriber?.(source, event);
    });
  }
}
