import { Injectable } from '@nestjs/common';
import { ApiError, type HandledResource, type HostEvent, type HostEventHandled, NO_COMMIT } from '@pawl/contracts';
import { Database } from '@pawl/database';
import { Documents, EventStore, withCause, currentCause } from '@pawl/event-store';
import { randomUUID } from 'node:crypto';
import type { PipelineRow } from '../pipelines/pipelines.view';
import { Plans } from '../pipelines/plans';
import { RunRequests } from '../runs/run-requests';
import { hostEventsTable } from './host-events.view';
import { knownRefsTable, refMovedBy } from './known-refs';
import { type Listening, type Reaction, runsForEvent, runsForSubscription, type Subscription } from './runs-for-event';
import { summaryOf } from './summary-of';

export interface Report {
  pipeline: PipelineRow;
  event: HostEvent;
  deliveryId: string;
  /** Given if the event is that of a repository that the pipeline subscribes to. */
  subscriptions?: Subscription[];
  /** From polling: where the ref was known to be before the look. If a webhook has moved it since, the look is stale. */
  knownSha?: string;
}

type Outcome = Pick<HostEventHandled, 'runIds' | 'reason'>;

/** Turns what webhooks and polls report into runs, once. */
@Injectable()
export class HostEvents {
  constructor(
    private readonly database: Database,
    private readonly store: EventStore,
    private readonly documents: Documents,
    private readonly plans: Plans,
    private readonly runs: RunRequests,
  ) {}

  async handle(report: Report): Promise<HandledResource> {
    const { pipeline, event, deliveryId, subscriptions } = report;
    const pipelineId = pipeline.id;
    const listening = {
      branch: pipeline.repository.branch,
      plan: pipeline.plan ? await this.plans.get(pipeline.plan) : undefined,
    };
    // Its users may have no right to read the other repository, so they learn no names from it.
    const summary = subscriptions
      ? `A ${event.kind.replace('-', ' ')} event in ${subscriptions[0]?.url}`
      : summaryOf(event);
    const cause = { correlationId: randomUUID(), ...currentCause(), actor: `host:${event.host}` };

    return withCause(cause, () =>
      this.database.transaction(async () => {
        await this.database.lock(`host-events/${pipelineId}`);
        const earlier = await this.database.table(hostEventsTable).findOne({ pipelineId, deliveryId });
        if (earlier || !(await this.isNews(report)))
          return { pipelineId, summary, runIds: [], reason: 'It has been handled before' };

        const outcome = await this.react(report, listening, summary);
        const own = subscriptions ? undefined : event;
        await this.store.append<HostEventHandled>(`host-event:${pipelineId}-${deliveryId}`, 0, [
          {
            type: 'HostEventHandled',
            pipelineId,
            deliveryId,
            summary,
            hostEvent: own && (await this.documents.put(own)),
            prNumber: own?.kind === 'pull-request' ? own.pullRequest.number : undefined,
            ...outcome,
          },
        ]);
        return { pipelineId, summary, ...outcome };
      }),
    );
  }

  /** The last that a pipeline heard of one of its pull requests. */
  async lastAbout(pipelineId: number, prNumber: number): Promise<HostEvent | undefined> {
    const row = await this.database.table(hostEventsTable).findOne({ pipelineId, prNumber }, { time: 'desc' });
    return row?.hostEvent === undefined ? undefined : this.documents.get<HostEvent>(row.hostEvent);
  }

  private async isNews({ pipeline, event, subscriptions, knownSha }: Report): Promise<boolean> {
    const moved = subscriptions ? undefined : refMovedBy(event);
    if (!moved) return true;
    const refs = this.database.table(knownRefsTable);
    const known = await refs.findOne({ pipelineId: pipeline.id, ref: moved.ref });
    if (known?.sha === moved.sha || (knownSha !== undefined && knownSha !== (known?.sha ?? NO_COMMIT))) return false;
    await refs.put({ pipelineId: pipeline.id, ...moved });
    return true;
  }

  private async react(report: Report, listening: Listening, summary: string): Promise<Outcome> {
    const { pipeline, event, subscriptions } = report;
    if (subscriptions) return this.request(report, runsForSubscription(event, subscriptions, listening), summary);
    if (event.kind === 'pull-request' && ['synchronized', 'closed', 'merged'].includes(event.action)) {
      const { number } = event.pullRequest;
      const by = event.action === 'synchronized' ? `a newer commit of PR-${number}` : `the closing of PR-${number}`;
      await this.runs.stopPullRequest(pipeline.id, number, by);
      if (event.action !== 'synchronized') await this.plans.closePullRequest(pipeline.id, number);
    }
    return this.request(report, runsForEvent(event, listening), summary);
  }

  private async request(
    { pipeline, event, subscriptions }: Report,
    { runs, reason }: Reaction,
    causeMessage: string,
  ): Promise<Outcome> {
    const shared = {
      pipelineId: pipeline.id,
      origin: event.host === 'polling' ? ('poll' as const) : ('webhook' as const),
      // With the host in front, so that nobody takes it for the user of Pawl with that name.
      creator: subscriptions || !event.sender ? event.host : `${event.host}:${event.sender}`,
      causeMessage,
      hostEvent: subscriptions ? undefined : event,
    };
    const runIds: number[] = [];
    try {
      for (const run of runs ?? []) runIds.push((await this.runs.request({ ...shared, ...run })).runId);
    } catch (error) {
      if (!(error instanceof ApiError) || error.statusCode >= 500) throw error;
      return { runIds, reason: error.message };
    }
    return { runIds, reason };
  }
}
