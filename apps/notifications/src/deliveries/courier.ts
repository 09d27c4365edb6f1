import { type BeforeApplicationShutdown, Injectable } from '@nestjs/common';
import { Database } from '@pawl/database';
import { defineTimer, Documents, EventStore, type Timer, Timers } from '@pawl/event-store';
import { ReceiverError } from '@pawl/outbound';
import { defineSetting, Settings } from '@pawl/service-kit';
import { setMaxListeners } from 'node:events';
import * as z from 'zod';
import { Channels } from '../channels/channels';
import type { Notice } from '../notices/notice';
import { deliveriesTable, type DeliveryRow } from './deliveries.view';
import { delivery, recordFailure, recordSuccess, supersede } from './delivery.decider';

export const retrySeconds = defineSetting(
  'PAWL_NOTIFY_RETRY_SECONDS',
  z
    .string()
    .regex(/^\d{1,6}(\.\d+)?(, *\d{1,6}(\.\d+)?)*$/, 'it must be numbers with commas between them')
    .default('5,30,120,600,1800,3600,7200,14400,28800')
    .transform((list) => list.split(',').map(Number)),
  'It lists the waits between the attempts to deliver a notification.',
);

const TURN_WAIT_MS = 200;

export interface Content {
  notice: Notice;
  details: unknown;
}

/** Timers of one kind share their workers, so a receiver that hangs uses up only its own. */
const timerOf = (receiver: string): Timer<{ id: number }> => defineTimer(`deliver ${receiver}`);

/** Slack limits each channel by itself; the others limit a sender as a whole. */
const limitOf = ({ channel, receiver, target }: DeliveryRow): string =>
  channel === 'slack' ? `${receiver} ${target}` : receiver;

/** Makes the attempts. */
@Injectable()
export class Courier implements BeforeApplicationShutdown {
  private readonly stopping = new AbortController();
  /** Spares a receiver that has asked for a pause. Each replica learns of it by itself. */
  private readonly pausedUntil = new Map<string, number>();

  constructor(
    private readonly settings: Settings,
    private readonly database: Database,
    private readonly store: EventStore,
    private readonly documents: Documents,
    private readonly timers: Timers,
    private readonly channels: Channels,
  ) {
    setMaxListeners(0, this.stopping.signal);
    for (const receiver of channels.receivers) timers.handle(timerOf(receiver), ({ id }) => this.attempt(id));
  }

  /** A request that is on its way gets a moment to be answered, so that a restart does not repeat it. */
  beforeApplicationShutdown(): void {
    setTimeout(() => this.stopping.abort(), 3000).unref();
  }

  schedule({ id, receiver }: Pick<DeliveryRow, 'id' | 'receiver'>, dueAt?: number): Promise<void> {
    return this.timers.set(timerOf(receiver), id, { id }, dueAt);
  }

  async newerThan({ topic, position }: DeliveryRow): Promise<DeliveryRow | undefined> {
    return topic === undefined
      ? undefined
      : this.database.table(deliveriesTable).findOne({ topic, position: { gt: position } }, { position: 'desc' });
  }

  private async attempt(deliveryId: number): Promise<void> {
    const row = await this.database.table(deliveriesTable).findOne({ id: deliveryId });
    if (row?.state !== 'pending') return;
    const newer = await this.newerThan(row);
    if (newer) {
      await this.store.execute(delivery, deliveryId, (state) => supersede({ deliveryId, by: newer.id }, state));
      return;
    }
    const turn = await this.turnOf(row);
    if (turn > Date.now()) return this.schedule(row, turn);

    try {
      const receipt = await this.send(row);
      await this.store.execute(delivery, deliveryId, (state) => recordSuccess({ deliveryId, receipt }, state));
    } catch (error) {
      if (!(error instanceof ReceiverError)) throw error;
      await (this.stopping.signal.aborted ? this.schedule(row) : this.fail(row, error));
    }
  }

  /** An older status that is still on its way could arrive after this one, and would then stand for good. */
  private async turnOf(row: DeliveryRow): Promise<number> {
    const { topic, position } = row;
    const older =
      topic === undefined
        ? undefined
        : await this.database.table(deliveriesTable).findOne({ topic, position: { lt: position }, state: 'pending' });
    const afterOlder = older ? Math.max(older.retryAt ?? 0, Date.now()) + TURN_WAIT_MS : 0;
    return Math.max(afterOlder, this.pausedUntil.get(limitOf(row)) ?? 0);
  }

  private async send({
    id,
    channel,
    receiver,
    target,
    subject,
    topic,
    content,
  }: DeliveryRow): Promise<string | undefined> {
    const { notice, details } = await this.documents.get<Content>(content);
    const last =
      topic === undefined
        ? undefined
        : await this.database.table(deliveriesTable).findOne({ topic, receipt: { not: null } }, { position: 'desc' });
    const parcel = {
      key: `${notice.eventId}-${id}`,
      receiver,
      target,
      subject,
      notice,
      details,
      receipt: last?.receipt,
    };
    return this.channels.of(channel).send({ ...parcel, signal: this.stopping.signal });
  }

  private fail(row: DeliveryRow, { message: error, temporary, retryAfterMs }: ReceiverError): Promise<void> {
    const now = Date.now();
    if (retryAfterMs !== undefined) this.pausedUntil.set(limitOf(row), now + retryAfterMs);
    // Spread a little, so that what failed together does not come back together.
    const delaysMs = this.settings.get(retrySeconds).map((seconds) => seconds * 1000 * (1 + Math.random() / 5));
    const command = { deliveryId: row.id, error, temporary, retryAfterMs, delaysMs, now };
    return this.database.transaction(async () => {
      const { events: [event] = [] } = await this.store.execute(delivery, row.id, (state) =>
        recordFailure(command, state),
      );
      if (event?.type === 'DeliveryAttemptFailed' && event.retryAt !== undefined)
        await this.schedule(row, event.retryAt);
    });
  }
}
