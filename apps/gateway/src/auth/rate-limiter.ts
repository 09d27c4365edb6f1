import { LRUCache } from 'lru-cache';

/** A caller who has been quiet may send this many seconds' worth at once. */
const BURST_SECONDS = 5;
const TRACKED_CALLERS = 20_000;

/** A token bucket for each caller. */
export class RateLimiter {
  private readonly buckets = new LRUCache<string, { tokens: number; at: number }>({ max: TRACKED_CALLERS });
  private readonly capacity: number;

  constructor(readonly perSecond: number) {
    this.capacity = Math.max(1, perSecond * BURST_SECONDS);
  }

  /** Counts a request. Gives 0 if it may pass, and otherwise the whole seconds after which one will. */
  take(caller: string, nowMs: number): number {
    let bucket = this.buckets.get(caller);
    if (!bucket) this.buckets.set(caller, (bucket = { tokens: this.capacity, at: nowMs }));
    bucket.tokens = Math.min(this.capacity, bucket.tokens + ((nowMs - bucket.at) / 1000) * this.perSecond);
    bucket.at = nowMs;
    if (bucket.tokens < 1) return Math.ceil((1 - bucket.tokens) / this.perSecond);
    bucket.tokens -= 1;
    return 0;
  }
}
