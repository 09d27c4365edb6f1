import { Controller } from '@nestjs/common';
import { badRequest, displayName, runApi as api, type RunResource } from '@pawl/contracts';
import { accepted, Handles, type Input, setLocation } from '@pawl/service-kit';
import { approveRun, stopRun } from '@pawl/workflow-engine';
import { ManualStarts } from './manual-starts';
import { RunGroups } from './run-groups';
import { RunLookup } from './run-lookup';
import { RunPresenter } from './run-presenter';

@Controller()
export class RunsController {
  constructor(
    private readonly starts: ManualStarts,
    private readonly runs: RunLookup,
    private readonly groups: RunGroups,
    private readonly presenter: RunPresenter,
  ) {}

  @Handles(api.start)
  async start(input: Input<typeof api.start>): Promise<RunResource> {
    const run = await this.starts.start(input);
    setLocation(input.reply, run.id);
    return this.presenter.one(run);
  }

  @Handles(api.stop)
  async stop({ caller, params: { id } }: Input<typeof api.stop>): Promise<RunResource> {
    const { groupId } = await this.runs.require(caller, id, 'push');
    await this.groups.execute(groupId, (group, context) =>
      stopRun({ runId: id, by: displayName(caller), context }, group),
    );
    return this.presenter.one(await this.runs.get(id));
  }

  @Handles(api.approve)
  async approve({ caller, params: { id } }: Input<typeof api.approve>): Promise<RunResource> {
    const { groupId } = await this.runs.require(caller, id, 'push');
    accepted(await this.groups.execute(groupId, (group) => approveRun({ runId: id, by: displayName(caller) }, group)), {
      'run-needs-no-approval': () => badRequest(`Event ${id} does not build a fork, so it needs no approval`),
    });
    return this.presenter.one(await this.runs.get(id));
  }
}
