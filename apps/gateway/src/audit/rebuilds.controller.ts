import { Controller } from '@nestjs/common';
import { forbidden, isClusterAdmin, rebuildApi as api, rebuildCalls, type RebuildJob } from '@pawl/contracts';
import { Handles, type Input, Peers } from '@pawl/service-kit';

@Controller()
export class RebuildsController {
  constructor(private readonly peers: Peers) {}

  @Handles(api.start)
  start({ caller, params, body }: Input<typeof api.start>): Promise<RebuildJob> {
    if (!body.check && !isClusterAdmin(caller)) throw forbidden('An auditor may only check views, not replace them');
    return this.peers.call(rebuildCalls.start, body, params.service);
  }

  @Handles(api.get)
  get({ params: { service, id } }: Input<typeof api.get>): Promise<RebuildJob> {
    return this.peers.call(rebuildCalls.get, { id }, service);
  }
}
