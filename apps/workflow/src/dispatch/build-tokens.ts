import { Injectable } from '@nestjs/common';
import { Jwts } from '@pawl/service-kit';
import type { Build } from '../builds/build-lookup';

/** Teardown steps run after the build's time is up. */
export const TEARDOWN_MINUTES = 30;

@Injectable()
export class BuildTokens {
  constructor(private readonly jwts: Jwts) {}

  issue({ row: { id, jobId, runId, pipelineId }, run }: Build, minutes: number, lease?: number): string {
    const isPR = run.prNumber !== undefined;
    return this.jwts.sign(
      { kind: 'build', buildId: id, jobId, runId, pipelineId, isPR, lease },
      (minutes + TEARDOWN_MINUTES) * 60,
    );
  }
}
