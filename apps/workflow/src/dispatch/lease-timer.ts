import { defineTimer } from '@pawl/event-store';

/** By build id. It ends a build that has started and that nobody answers for any more. */
export const leaseTimer = defineTimer<{ buildId: number }>('lease');
