import { Injectable } from '@nestjs/common';
import type { RunEvent } from '@pawl/contracts';
import { Database } from '@pawl/database';
import type { Decision, Refusal } from '@pawl/decider';
import { Counters, EventStore, type Outcome, Signals } from '@pawl/event-store';
import { type RunContext, type RunGroup, runGroup } from '@pawl/workflow-engine';
import { Plans } from '../pipelines/plans';
import { groupChannel, QUEUE_CHANNEL } from './channels';

type Decided<R extends Refusal> = Decision<RunEvent, R>;

/** Every command to a run or a build passes through here. */
@Injectable()
export class RunGroups {
  constructor(
    private readonly database: Database,
    private readonly store: EventStore,
    private readonly counters: Counters,
    private readonly signals: Signals,
    private readonly plans: Plans,
  ) {}

  execute<R extends Refusal = never>(
    groupId: number,
    decide: (group: RunGroup) => Decided<R> | Promise<Decided<R>>,
  ): Promise<Outcome<RunGroup, RunEvent, R>> {
    return this.database.transaction(async () => {
      const outcome = await this.store.execute(runGroup, groupId, decide);
      if (outcome.events?.length) this.signals.send(groupChannel(groupId));
      if (outcome.events?.some(({ type }) => type === 'BuildQueued')) this.signals.send(QUEUE_CHANNEL);
      return outcome;
    });
  }

  /** For a command that may start builds. */
  async executePlanned<R extends Refusal = never>(
    run: { groupId: number; pipelineId: number; plan: string },
    decide: (context: RunContext, group: RunGroup) => Decided<R>,
  ): Promise<Outcome<RunGroup, RunEvent, R>> {
    const plan = await this.plans.get(run.plan);
    const jobIds = await this.plans.jobIds(run.pipelineId);
    return this.execute(run.groupId, (group) =>
      this.counters.supply('build', (nextBuildId) => decide({ plan, jobIds, nextBuildId }, group)),
    );
  }
}
