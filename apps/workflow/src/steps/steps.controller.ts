import { Controller } from '@nestjs/common';
import { forbidden, found, notFound, stepApi as api, type StepResource, stepsOf } from '@pawl/contracts';
import { EventStore } from '@pawl/event-store';
import { Handles, type Input, requireOwnBuild } from '@pawl/service-kit';
import { type Build, BuildLookup } from '../builds/build-lookup';
import { BuildPresenter } from '../builds/build-presenter';
import { leaseNotHeld } from '../builds/build-refusals';
import { reportStep, steps } from './steps.decider';

const MISSING = 'Step does not exist';

const FILTERS = {
  active: ({ startTime, endTime }: StepResource) => startTime !== undefined && endTime === undefined,
  success: ({ code }: StepResource) => code === 0,
  failure: ({ code }: StepResource) => code !== undefined && code !== 0,
};

@Controller()
export class StepsController {
  constructor(
    private readonly store: EventStore,
    private readonly builds: BuildLookup,
    private readonly presenter: BuildPresenter,
  ) {}

  @Handles(api.list)
  async list({ caller, params, query }: Input<typeof api.list>): Promise<StepResource[]> {
    const all = await this.presenter.steps(await this.builds.require(caller, params.id, 'read'));
    return query.status ? all.filter(FILTERS[query.status]) : all;
  }

  @Handles(api.get)
  async get({ caller, params }: Input<typeof api.get>): Promise<StepResource> {
    return this.step(await this.builds.require(caller, params.id, 'read'), params.name);
  }

  @Handles(api.update)
  async update({ caller, params: { id, name }, body }: Input<typeof api.update>): Promise<StepResource> {
    const { lease } = requireOwnBuild(caller, id);
    const build = await this.builds.get(id);
    if (!stepsOf(build.variant).some((step) => step.name === name)) throw notFound(MISSING);
    if (lease !== build.row.lease) throw leaseNotHeld();
    // An aborted build still runs its teardown steps.
    if (build.row.endTime && build.row.status !== 'ABORTED') throw forbidden('The build has ended');
    await this.store.execute(steps, id, (state) =>
      reportStep({ ...body, buildId: id, step: name, now: new Date().toISOString() }, state),
    );
    return this.step(build, name);
  }

  private async step(build: Build, name: string): Promise<StepResource> {
    return found(
      (await this.presenter.steps(build)).find((step) => step.name === name),
      MISSING,
    );
  }
}
