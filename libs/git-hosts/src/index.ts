export type { CommitStatus, HostApi } from './api/host-api';
export { apiOf, type GitHost, gitHosts, locate } from './git-hosts';
export { InvalidWebhookError, type Notification, refChange } from './webhooks/payload';
export { type Headers, identify, type Webhook } from './webhooks/webhook';
