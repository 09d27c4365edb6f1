import { Controller } from '@nestjs/common';
import { itemApi as api } from '@pawl/contracts';
import { Documents } from '@pawl/event-store';
import { Handles, type Input, requireOwnBuild } from '@pawl/service-kit';
import { RunRecords } from '../records/run-records';

@Controller()
export class ItemsController {
  constructor(
    private readonly records: RunRecords,
    private readonly documents: Documents,
  ) {}

  @Handles(api.report)
  async report({ caller, params, body }: Input<typeof api.report>): Promise<void> {
    const { runId, buildId } = requireOwnBuild(caller, params.id);
    await this.records.report({ runId, buildId }, async () => ({
      type: 'ItemsReported',
      runId,
      buildId,
      items: await this.documents.put(body.items),
    }));
  }
}
