import { Controller } from '@nestjs/common';
import { operationsApi, serviceCalls } from '@pawl/contracts';
import type { RebuildResult } from '@pawl/event-store';
import { Handles, type Input, Peers } from '@pawl/service-kit';

@Controller()
export class OperationsController {
  constructor(private readonly peers: Peers) {}

  @Handles(operationsApi.rebuildViews)
  rebuildViews({ params, body }: Input<typeof operationsApi.rebuildViews>): Promise<RebuildResult> {
    return this.peers.call(serviceCalls.rebuildViews, body, params.service);
  }
}
