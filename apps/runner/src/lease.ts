import type { ApiClient } from '@pawl/api-client';
import { runnerApi } from '@pawl/contracts';
import { persistently } from './persistently';

/** Keeps a build's lease, and says when the build is no longer this runner's to run. */
export class Lease {
  private readonly ended = new AbortController();
  private readonly expired = new AbortController();
  private readonly released = new AbortController();
  private readonly expiry: NodeJS.Timeout;
  /** The build has been aborted, or the lease has run out. */
  readonly lost = AbortSignal.any([this.ended.signal, this.expired.signal]);
  /** The server has been away for so long that it no longer counts on this runner. */
  readonly abandoned = this.expired.signal;

  constructor(api: ApiClient, buildId: number, seconds: number) {
    this.expiry = setTimeout(() => this.expired.abort(), seconds * 1000);
    this.renewUntilEnded(api, buildId).catch(() => this.released.signal.aborted || this.ended.abort());
  }

  release(): void {
    clearTimeout(this.expiry);
    this.released.abort();
  }

  private async renewUntilEnded(api: ApiClient, id: number): Promise<void> {
    const { signal } = this.released;
    for (;;) {
      const { ended } = await persistently(this.abandoned, () =>
        api.call(runnerApi.renewLease, { params: { id }, signal }),
      );
      this.expiry.refresh();
      if (ended) return this.ended.abort();
    }
  }
}
