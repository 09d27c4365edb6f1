export const CHANNELS = ['email', 'slack', 'webhook', 'commit-status', 'comment'] as const;
export type Channel = (typeof CHANNELS)[number];

interface OfDelivery {
  deliveryId: number;
}

export interface DeliveryRequested extends OfDelivery {
  type: 'DeliveryRequested';
  pipelineId: number;
  runId: number;
  buildId?: number;
  channel: Channel;
  /** The configured server that takes it, such as `slack/default`. Each has a queue of its own. */
  receiver: string;
  /** An address, a Slack channel, a webhook's name, a status's context or a pull request. */
  target: string;
  subject: string;
  /** The digest of what to say, a document of the notifications service. It holds no lines of a log. */
  content: string;
  /** The position, in the log of the workflow service, of the event that it reports. */
  position: number;
  /** Of the deliveries with one topic, only the newest counts: a commit's status, or one comment. */
  topic?: string;
}

export interface DeliveryAttemptFailed extends OfDelivery {
  type: 'DeliveryAttemptFailed';
  error: string;
  /** In epoch milliseconds. Absent if there will be no other attempt. */
  retryAt?: number;
}

export interface DeliverySucceeded extends OfDelivery {
  type: 'DeliverySucceeded';
  /** The receiver's name for what it made, such as a comment's id. */
  receipt?: string;
}

export interface DeliverySuperseded extends OfDelivery {
  type: 'DeliverySuperseded';
  by: number;
}

export interface RedeliveryRequested extends OfDelivery {
  type: 'RedeliveryRequested';
}

export type DeliveryEvent =
  DeliveryRequested | DeliveryAttemptFailed | DeliverySucceeded | DeliverySuperseded | RedeliveryRequested;
