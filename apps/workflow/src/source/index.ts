import { gitHosts } from '@pawl/git-hosts';
import { GitCredentials, gitCredentialsMigration, gitCredentialsTable } from './git-credentials';
import { HostEvents } from './host-events';
import { hostEventsView } from './host-events.view';
import { knownRefsMigration, knownRefsTable } from './known-refs';
import { minimumPollSeconds, Polling } from './polling';
import { SourceController } from './source.controller';
import { Sources } from './sources';
import { WebhookRegistrar } from './webhook-registrar';
import { webhookSecret, WebhookSecrets } from './webhook-secrets';
import { WebhooksController } from './webhooks.controller';

/** Credentials, webhooks and polling. */
export const sourceControl = {
  controllers: [SourceController, WebhooksController],
  providers: [GitCredentials, HostEvents, Polling, Sources, WebhookRegistrar, WebhookSecrets],
  views: [hostEventsView],
  tables: [gitCredentialsTable, knownRefsTable],
  migrations: [gitCredentialsMigration, knownRefsMigration],
  settings: [gitHosts, minimumPollSeconds, webhookSecret],
};
