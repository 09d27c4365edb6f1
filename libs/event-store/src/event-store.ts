import type { StoredEvent } from '@pawl/contracts';
import { ConflictError, type Database } from '@pawl/database';
import { type Aggregate, type Decision, type Fact, fold, type Refusal } from '@pawl/decider';
import { LRUCache } from 'lru-cache';
import { randomUUID } from 'node:crypto';
import { causeOrSystem, currentCause } from './cause';
import { EventTooLargeError, MAX_EVENT_BYTES } from './errors';
import { type EventRow, eventsTable } from './events-table';
import type { SealedLog } from './sealed-log';
import { currentSchemaVersion, upcast, type Upcasters } from './upcast';
import { project, type View } from './view';

const CACHED_STREAMS = 1000;

interface Loaded<State> {
  readonly state: State;
  readonly version: number;
}

/** A decision that has been carried out, with the stream as it is afterwards. */
export type Outcome<State, E extends Fact, R extends Refusal> = Decision<E, R> & Loaded<State>;

interface CommandOptions {
  /** A command whose id the stream has seen changes nothing, and gives the events of its first time. */
  commandId?: string;
}

export const streamName = (aggregate: { category: string }, id: string | number): string =>
  `${aggregate.category}:${id}`;

export class EventStore {
  private readonly cache = new LRUCache<string, Loaded<unknown>>({ max: CACHED_STREAMS });

  constructor(
    private readonly database: Database,
    private readonly views: readonly View[],
    private readonly upcasters: Upcasters,
    private readonly log: SealedLog,
  ) {}

  /** Loads a stream, lets a decider answer, and appends its events, all in one transaction. */
  execute<State, E extends Fact, R extends Refusal = never>(
    aggregate: Aggregate<State, E>,
    id: string | number,
    decide: (state: State) => Decision<NoInfer<E>, R> | Promise<Decision<NoInfer<E>, R>>,
    options: CommandOptions = {},
  ): Promise<Outcome<State, E, R>> {
    const stream = streamName(aggregate, id);
    return this.database.transaction(async () => {
      // The expected version makes a race safe; the lock makes it rare.
      await this.database.lock(stream);
      const before = await this.load(aggregate, id);
      const repeated = await this.eventsOfCommand<E>(stream, options);
      if (repeated) return { ...before, events: repeated.map((event) => event.data) };

      const decision = await decide(before.state);
      if (decision.refusal) return { ...before, refusal: decision.refusal };
      const events = (await this.write(stream, before.version, decision.events ?? [], options)).map(
        (event) => event.data,
      );
      const after = { state: fold(aggregate, events, before.state), version: before.version + events.length };
      this.remember(stream, after);
      return { ...after, events };
    });
  }

  /** Appends to a stream that must be at `expectedVersion`; a new stream is at 0. */
  append<E extends Fact>(
    stream: string,
    expectedVersion: number,
    facts: readonly E[],
    options: CommandOptions = {},
  ): Promise<StoredEvent<E>[]> {
    return this.database.transaction(async () => {
      await this.database.lock(stream);
      const repeated = await this.eventsOfCommand<E>(stream, options);
      if (repeated) return repeated;
      const version = (await this.database.table(eventsTable).findOne({ stream }, { version: 'desc' }))?.version ?? 0;
      if (version !== expectedVersion) throw new ConflictError(`${stream} is at ${version}, not ${expectedVersion}`);
      return this.write(stream, expectedVersion, facts, options);
    });
  }

  async load<State, E extends Fact>(aggregate: Aggregate<State, E>, id: string | number): Promise<Loaded<State>> {
    const stream = streamName(aggregate, id);
    if (currentCause()?.asOf !== undefined) {
      const past = (await this.read<E>(stream)).map((event) => event.data);
      return { state: fold(aggregate, past), version: past.length };
    }
    const known = (this.cache.get(stream) as Loaded<State> | undefined) ?? { state: aggregate.initial, version: 0 };
    const events = await this.read<E>(stream, known.version);
    if (events.length === 0) return known;
    const facts = events.map((event) => event.data);
    const loaded = { state: fold(aggregate, facts, known.state), version: known.version + events.length };
    this.remember(stream, loaded);
    return loaded;
  }

  async read<E extends Fact>(stream: string, afterVersion = 0): Promise<StoredEvent<E>[]> {
    const where = { stream, version: { gt: afterVersion }, time: { lte: currentCause()?.asOf } };
    return this.upcastAll(await this.database.table(eventsTable).find({ where, orderBy: { version: 'asc' } }));
  }

  private upcastAll<E extends Fact>(rows: EventRow[]): StoredEvent<E>[] {
    return rows.map((row) => upcast(this.upcasters, row) as StoredEvent as StoredEvent<E>);
  }

  private remember(stream: string, loaded: Loaded<unknown>): void {
    this.database.afterCommit(() => this.cache.set(stream, loaded));
  }

  private async eventsOfCommand<E extends Fact>(
    stream: string,
    { commandId }: CommandOptions,
  ): Promise<StoredEvent<E>[] | undefined> {
    if (commandId === undefined) return undefined;
    const rows = await this.database
      .table(eventsTable)
      .find({ where: { stream, commandId }, orderBy: { version: 'asc' } });
    return rows.length > 0 ? this.upcastAll(rows) : undefined;
  }

  private async write<E extends Fact>(
    stream: string,
    version: number,
    facts: readonly E[],
    { commandId }: CommandOptions,
  ): Promise<StoredEvent<E>[]> {
    if (facts.length === 0) return [];
    if (currentCause()?.asOf !== undefined) throw new Error('The past cannot be changed.');
    const shared = { stream, time: new Date().toISOString(), commandId, ...causeOrSystem() };
    const events = facts.map((fact, index) => ({
      id: randomUUID(),
      type: fact.type,
      schemaVersion: currentSchemaVersion(this.upcasters, fact.type),
      version: version + index + 1,
      data: asStored(fact),
      ...shared,
    }));
    await this.database.table(eventsTable).insert(...events);
    for (const event of events) await project(this.views, event, this.database);
    this.database.afterCommit(() => this.log.wake());
    return events;
  }
}

// States and views see a new event exactly as a later replay will.
function asStored<E extends Fact>(fact: E): E {
  const text = JSON.stringify(fact);
  const bytes = Buffer.byteLength(text);
  if (bytes > MAX_EVENT_BYTES) throw new EventTooLargeError(fact.type, bytes);
  return JSON.parse(text) as E;
}
