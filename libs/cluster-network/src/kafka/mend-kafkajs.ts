// @ts-expect-error -- kafkajs has no types for its internals.
import RequestQueue from 'kafkajs/src/network/requestQueue';

interface Queue {
  pending: unknown[];
  scheduleCheckPendingRequests: (this: Queue) => void;
}

// With nothing pending, kafkajs 2.2.4 re-arms a negative timeout without end, which keeps a core 7% busy.
const { prototype } = RequestQueue as { prototype: Queue };
const schedule = prototype.scheduleCheckPendingRequests;
prototype.scheduleCheckPendingRequests = function () {
  if (this.pending.length > 0) schedule.call(this);
};
