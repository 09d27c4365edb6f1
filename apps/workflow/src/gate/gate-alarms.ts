import { Injectable } from '@nestjs/common';
import type { Displaced, GateVerdict, RunEvent } from '@pawl/contracts';
import { defineTimer, Timers } from '@pawl/event-store';
import { JOB_CLAIM, nextReviewOf, type RunGroup } from '@pawl/workflow-engine';

export interface Claim {
  buildId: number;
  claim: string;
}

export const reviewTimer = defineTimer<Claim>('gate-review');
export const displaceTimer = defineTimer<Displaced>('gate-displace');

const keyOf = ({ buildId, claim }: Claim): string => `${buildId}/${claim}`;

/** A command changes one group. What it means for builds in others is done by timers, set in its transaction. */
@Injectable()
export class GateAlarms {
  constructor(private readonly timers: Timers) {}

  async follow(events: readonly RunEvent[], group: RunGroup, unblocked: readonly Claim[]): Promise<void> {
    for (const event of events) {
      if (event.type === 'BuildQueued' && event.gate) await this.decided(event.buildId, JOB_CLAIM, event.gate);
      if (event.type === 'GateDecided') await this.decided(event.buildId, event.claim ?? JOB_CLAIM, event.verdict);
      if (event.type === 'LockReleased')
        await this.timers.cancel(reviewTimer, keyOf({ ...event, claim: event.claim ?? JOB_CLAIM }));
      if (event.type !== 'BuildFinished') continue;
      for (const [claim, verdict] of group.builds.get(event.buildId)?.claims ?? []) {
        if (verdict !== 'timed-out' && nextReviewOf(verdict) !== undefined)
          await this.timers.cancel(reviewTimer, keyOf({ ...event, claim }));
      }
    }
    for (const { buildId, claim } of unblocked) await this.review({ buildId, claim });
  }

  async remind(claim: Claim, verdict: GateVerdict): Promise<void> {
    const at = nextReviewOf(verdict);
    if (at !== undefined) await this.review(claim, Math.ceil(at));
  }

  private review(claim: Claim, at?: number): Promise<void> {
    return this.timers.set(reviewTimer, keyOf(claim), claim, at);
  }

  private async decided(buildId: number, claim: string, verdict: GateVerdict): Promise<void> {
    await this.remind({ buildId, claim }, verdict);
    for (const displaced of verdict.displaces ?? [])
      await this.timers.set(displaceTimer, `${displaced.buildId}/${displaced.how}`, displaced);
  }
}
