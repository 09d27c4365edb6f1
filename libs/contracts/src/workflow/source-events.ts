import type { GitCredential } from '../repository';

interface OfSource {
  pipelineId: number;
}

export interface GitCredentialSet extends OfSource {
  type: 'GitCredentialSet';
  kind: GitCredential['kind'];
}

export interface GitCredentialRemoved extends OfSource {
  type: 'GitCredentialRemoved';
}

export interface PollingChanged extends OfSource {
  type: 'PollingChanged';
  /** Absent if it was turned off. */
  seconds?: number;
}

/** Polling has begun to fail, fails for another reason or, without `problem`, works again. */
export interface PollingHealthChanged extends OfSource {
  type: 'PollingHealthChanged';
  problem?: string;
}

export interface WebhookSecretRotated extends OfSource {
  type: 'WebhookSecretRotated';
}

export interface WebhookRegistration {
  /** The pipeline's own repository, or one that it subscribes to. */
  repository: string;
  /** Absent if the host took it. */
  problem?: string;
}

export interface WebhookRegistrationsChanged extends OfSource {
  type: 'WebhookRegistrationsChanged';
  registrations: WebhookRegistration[];
}

export type SourceEvent =
  | GitCredentialSet
  | GitCredentialRemoved
  | PollingChanged
  | PollingHealthChanged
  | WebhookSecretRotated
  | WebhookRegistrationsChanged;

/** What a pipeline made of a webhook or of a change that polling found. */
export interface HostEventHandled extends OfSource {
  type: 'HostEventHandled';
  deliveryId: string;
  summary: string;
  /** The digest of the `HostEvent`, a document of the workflow service. Absent for a subscribed repository's. */
  hostEvent?: string;
  prNumber?: number;
  runIds: number[];
  /** Why it started no run. */
  reason?: string;
}
