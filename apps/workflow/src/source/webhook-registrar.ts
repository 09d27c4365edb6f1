import { Injectable } from '@nestjs/common';
import type { WebhookRegistration } from '@pawl/contracts';
import { Database } from '@pawl/database';
import { defineTimer, EventStore, Timers } from '@pawl/event-store';
import { apiOf, gitHosts, type HostApi, locate } from '@pawl/git-hosts';
import { ReceiverError } from '@pawl/outbound';
import { Settings } from '@pawl/service-kit';
import { isDeepStrictEqual } from 'node:util';
import { subscriptionsTable } from '../listening/listening.view';
import { pipelinesTable } from '../pipelines/pipelines.view';
import { noteRegistrations, source } from './source.decider';
import { WebhookSecrets } from './webhook-secrets';

const RETRY_MS = [10_000, 60_000, 600_000, 3_600_000];

const registerTimer = defineTimer<{ pipelineId: number; failures: number }>('register-webhooks');

/** Keeps a pipeline's webhook at each repository that it follows, where a token for the host is configured. */
@Injectable()
export class WebhookRegistrar {
  constructor(
    private readonly settings: Settings,
    private readonly database: Database,
    private readonly store: EventStore,
    private readonly timers: Timers,
    private readonly secrets: WebhookSecrets,
  ) {
    timers.handle(registerTimer, ({ pipelineId, failures }) => this.register(pipelineId, failures));
  }

  /** For a transaction that changes which repositories the pipeline follows, or its secret. */
  async registerSoon(pipelineId: number): Promise<void> {
    if (this.settings.get(gitHosts).length > 0)
      await this.timers.set(registerTimer, pipelineId, { pipelineId, failures: 0 });
  }

  /** Also takes the webhook from the repositories that the pipeline follows no longer. */
  async register(pipelineId: number, failures = 0): Promise<WebhookRegistration[]> {
    const address = this.secrets.urlOf(pipelineId);
    const secret = await this.secrets.of(pipelineId);
    const wanted = await this.followedBy(pipelineId);
    const before = (await this.store.load(source, pipelineId)).state.registrations.map(({ repository }) => repository);

    const registrations: WebhookRegistration[] = [];
    let wait: number | undefined;
    for (const repository of new Set([...before.filter((url) => !wanted.includes(url)), ...wanted])) {
      const api = this.apiFor(repository);
      if (!api) continue;
      const keep = wanted.includes(repository);
      try {
        await (keep ? api.putWebhook(address, secret) : api.removeWebhook(address));
        if (keep) registrations.push({ repository });
      } catch (error) {
        if (!(error instanceof ReceiverError)) throw error;
        if (keep || error.temporary)
          registrations.push({ repository, problem: error.message.replaceAll(secret, '***') });
        const delay = error.temporary ? RETRY_MS[failures] : undefined;
        if (delay !== undefined) wait = Math.max(wait ?? 0, delay, error.retryAfterMs ?? 0);
      }
    }
    await this.database.transaction(async () => {
      await this.store.execute(source, pipelineId, (state) => noteRegistrations({ pipelineId, registrations }, state));
      // The registration for a change may have overtaken this one, which then left the host as things were before.
      const current = [await this.secrets.of(pipelineId), await this.followedBy(pipelineId)];
      if (!isDeepStrictEqual(current, [secret, wanted])) await this.registerSoon(pipelineId);
      else if (wait !== undefined)
        await this.timers.set(registerTimer, pipelineId, { pipelineId, failures: failures + 1 }, Date.now() + wait);
    });
    return registrations;
  }

  private async followedBy(pipelineId: number): Promise<string[]> {
    const pipeline = await this.database.table(pipelinesTable).findOne({ id: pipelineId });
    if (!pipeline) return [];
    const subscriptions = await this.database
      .table(subscriptionsTable)
      .find({ where: { pipelineId }, orderBy: { position: 'asc' } });
    return [pipeline.repository.url, ...subscriptions.map(({ url }) => url)];
  }

  private apiFor(url: string): HostApi | undefined {
    const located = locate(this.settings.get(gitHosts), url);
    return located && apiOf(located.host, located.project);
  }
}
