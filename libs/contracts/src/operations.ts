import { defineCall } from './call';
import type { SealedEvent } from './stored-event';

/** What every service answers. */
export const serviceCalls = {
  /** Includes every event that the service acknowledged before the call. */
  readLog: defineCall<{ after: number; limit: number }, SealedEvent[]>('any', 'readLog'),
  readDocument: defineCall<{ digest: string }, { json?: string }>('any', 'readDocument'),
};
