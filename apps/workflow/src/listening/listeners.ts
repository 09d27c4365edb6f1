import { Injectable } from '@nestjs/common';
import type { Plan } from '@pawl/contracts';
import { Database } from '@pawl/database';
import { EventStore } from '@pawl/event-store';
import { listeningOf, repositoryKey } from './listening-of';
import { DEAF, listen, listening } from './listening.decider';
import { type SubscriptionRow, subscriptionsTable } from './listening.view';

/** Which pipelines listen to a job, a repository or the clock. */
@Injectable()
export class Listeners {
  constructor(
    private readonly database: Database,
    private readonly store: EventStore,
  ) {}

  /** Takes the plan at the head of the pipeline's branch, or none once the pipeline is deleted. */
  async follow(pipelineId: number, plan: Plan | undefined): Promise<void> {
    const wanted = plan ? listeningOf(plan) : DEAF;
    await this.store.execute(listening, pipelineId, (current) => listen({ pipelineId, ...wanted }, current));
  }

  /** The pipelines whose `subscribe` names this Git URL, in any of its forms. */
  subscribersOf(url: string): Promise<SubscriptionRow[]> {
    return this.database
      .table(subscriptionsTable)
      .find({ where: { repository: repositoryKey(url) }, orderBy: { pipelineId: 'asc' } });
  }
}
