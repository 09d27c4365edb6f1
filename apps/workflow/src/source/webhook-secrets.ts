import { Injectable } from '@nestjs/common';
import { sourceApi } from '@pawl/contracts';
import { EventStore } from '@pawl/event-store';
import { defineSetting, Installation, Keyring, Settings } from '@pawl/service-kit';
import { createHmac } from 'node:crypto';
import * as z from 'zod';
import { source } from './source.decider';

export const webhookSecret = defineSetting(
  'PAWL_WEBHOOK_SECRET',
  z.string().min(16).optional(),
  'It signs webhooks that are meant for every pipeline, such as those of an organization.',
);

/**
 * Each pipeline has an address and a secret of its own. With one for each repository, whoever made a second pipeline
 * for it could forge the first one's events. The secrets are derived, so none is stored.
 */
@Injectable()
export class WebhookSecrets {
  constructor(
    private readonly installation: Installation,
    private readonly settings: Settings,
    private readonly keyring: Keyring,
    private readonly store: EventStore,
  ) {}

  urlOf(pipelineId: number): string {
    return `${this.installation.publicUrl()}${sourceApi.webhook.path}?pipeline=${pipelineId}`;
  }

  async of(pipelineId: number): Promise<string> {
    const { secretGeneration } = (await this.store.load(source, pipelineId)).state;
    return createHmac('sha256', this.keyring.key('webhooks')).update(`${pipelineId}/${secretGeneration}`).digest('hex');
  }

  ofInstallation(): string | undefined {
    return this.settings.get(webhookSecret);
  }
}
