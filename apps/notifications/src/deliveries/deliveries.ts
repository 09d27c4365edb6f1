import { Injectable } from '@nestjs/common';
import { conflict } from '@pawl/contracts';
import { Database } from '@pawl/database';
import { Counters, Documents, EventStore } from '@pawl/event-store';
import { oneLine, truncate } from '@pawl/outbound';
import { accepted } from '@pawl/service-kit';
import { type ChannelDraft, Channels } from '../channels/channels';
import type { Notice } from '../notices/notice';
import { type Content, Courier } from './courier';
import { deliveriesTable, type DeliveryRow } from './deliveries.view';
import { delivery, redeliver, requestDelivery } from './delivery.decider';

const MAX_SUBJECT = 300;

@Injectable()
export class Deliveries {
  constructor(
    private readonly database: Database,
    private readonly store: EventStore,
    private readonly counters: Counters,
    private readonly documents: Documents,
    private readonly channels: Channels,
    private readonly courier: Courier,
  ) {}

  /** All deliveries of one event are made together, so a repetition finds them and adds none. */
  async request(notice: Notice, position: number, drafts: ChannelDraft[]): Promise<void> {
    if (drafts.length === 0) return;
    const { pipelineId, runId } = notice.run;
    await this.database.transaction(async () => {
      await this.database.lock(`announcement/${position}`);
      if (await this.database.table(deliveriesTable).findOne({ position })) return;
      for (const { details, subject, ...draft } of drafts) {
        const deliveryId = await this.counters.next('delivery');
        const command = {
          ...draft,
          deliveryId,
          pipelineId,
          runId,
          buildId: notice.build?.buildId,
          position,
          subject: truncate(oneLine(subject), MAX_SUBJECT),
          content: await this.documents.put({ notice, details } satisfies Content),
          problem: this.problemWith(draft.receiver),
        };
        await this.store.execute(delivery, deliveryId, (state) => requestDelivery(command, state));
        if (command.problem === undefined) await this.courier.schedule({ id: deliveryId, receiver: draft.receiver });
      }
    });
  }

  async redeliver(row: DeliveryRow): Promise<void> {
    const problem = this.problemWith(row.receiver);
    if (problem !== undefined) throw conflict(problem);
    await this.database.transaction(async () => {
      const command = { deliveryId: row.id, newer: (await this.courier.newerThan(row))?.id };
      accepted(await this.store.execute(delivery, row.id, (state) => redeliver(command, state)), {
        outdated: ({ by }) => conflict(`Notification ${by} has replaced this one`),
        'first-attempt-pending': () => conflict('This notification is being sent'),
      });
      await this.courier.schedule(row);
    });
  }

  private problemWith(receiver: string): string | undefined {
    return this.channels.receivers.has(receiver) ? undefined : `No administrator has configured "${receiver}"`;
  }
}
