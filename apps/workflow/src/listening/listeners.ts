import { Injectable } from '@nestjs/common';
import type { Plan } from '@pawl/contracts';
import { EventStore, Timers } from '@pawl/event-store';
import { changeSchedules } from '../schedules/schedule-timer';
import { WebhookRegistrar } from '../source/webhook-registrar';
import { listeningOf } from './listening-of';
import { DEAF, listen, listening } from './listening.decider';

/** Which pipelines listen to a job, a repository or the clock. */
@Injectable()
export class Listeners {
  constructor(
    private readonly store: EventStore,
    private readonly webhooks: WebhookRegistrar,
    private readonly timers: Timers,
  ) {}

  /** Takes the plan at the head of the pipeline's branch, or none once the pipeline is deleted. */
  async follow(pipelineId: number, plan: Plan | undefined): Promise<void> {
    const wanted = plan ? listeningOf(plan) : DEAF;
    const { events } = await this.store.execute(listening, pipelineId, async (current) => {
      await changeSchedules(this.timers, pipelineId, current.schedules, wanted.schedules);
      return listen({ pipelineId, ...wanted }, current);
    });
    if (events?.length) await this.webhooks.registerSoon(pipelineId);
  }
}
