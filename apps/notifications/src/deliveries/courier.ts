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
// The clocks of two replicas may differ by this much.
const CLOCK_MARGIN_MS = 1000;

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
    if (newer) return this.replace(row, newer);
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

  private async replace({ id: deliveryId }: DeliveryRow, newer: DeliveryRow): Promise<void> {
    await this.store.execute(delivery, deliveryId, (state) => supersede({ deliveryId, by: newer.id }, state));
  }

  /**
   * An older status that may be on its way could arrive after this one, and would then stand for good. One that rests
   * until its next attempt, which may be hours away, is replaced instead.
   */
  private async turnOf(row: DeliveryRow): Promise<number> {
    const { topic, position } = row;
    const where = { topic, position: { lt: position }, state: 'pending' as const };
    let turn = this.pausedUntil.get(limitOf(row)) ?? 0;
    for (const older of topic === undefined ? [] : await this.database.table(deliveriesTable).find({ where })) {
      const rests = (older.retryAt ?? 0) > Date.now() + CLOCK_MARGIN_MS || !this.channels.receivers.has(older.receiver);
      if (rests) await this.replace(older, row);
      else turn = Math.max(turn, Date.now() + TURN_WAIT_MS);
    }
    return turn;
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
