import { Injectable } from '@nestjs/common';
import type { Plan, RunEvent } from '@pawl/contracts';
import { Database } from '@pawl/database';
import type { Decision, Refusal } from '@pawl/decider';
import { Counters, EventStore, type Outcome, Signals, Timers } from '@pawl/event-store';
import { type LockEntry, type RunGroup, runGroup } from '@pawl/workflow-engine';
import { leaseTimer } from '../dispatch/lease-timer';
import { GateAlarms } from '../gate/gate-alarms';
import { Plans } from '../pipelines/plans';
import { buildEndChannel, groupChannel, QUEUE_CHANNEL } from './channels';
import { OutsideFacts, type ServerContext } from './outside-facts';

export type Decider<R extends Refusal> = (group: RunGroup, context: ServerContext) => Decision<RunEvent, R>;

/** Stand-ins for ids, while it is not yet known how many a decision takes. Like real ones, they exceed all older ids. */
const TRIAL_IDS = 2 ** 52;
const QUEUE_NEWS = new Set<RunEvent['type']>(['BuildQueued', 'GateDecided', 'RunApproved']);

/** Every command to a run or a build passes through here. */
@Injectable()
export class RunGroups {
  constructor(
    private readonly database: Database,
    private readonly store: EventStore,
    private readonly counters: Counters,
    private readonly signals: Signals,
    private readonly timers: Timers,
    private readonly alarms: GateAlarms,
    private readonly plans: Plans,
  ) {}

  /** `decide` may be called several times. `newPlan` is the digest of a plan that no run of the group has yet. */
  execute<R extends Refusal = never>(
    groupId: number,
    decide: Decider<R>,
    newPlan?: string,
  ): Promise<Outcome<RunGroup, RunEvent, R>> {
    return this.database.transaction(async () => {
      let unblocked: LockEntry[] = [];
      const outcome = await this.store.execute(runGroup, groupId, async (group) => {
        const decided = await this.decide(group, decide, await this.plansOf(group, newPlan));
        unblocked = decided.unblocked;
        return decided.decision;
      });
      const { events = [], state } = outcome;
      if (events.length === 0) return outcome;

      await this.alarms.follow(events, state, unblocked);
      for (const event of events) {
        if (event.type !== 'BuildFinished' || !state.builds.get(event.buildId)?.started) continue;
        await this.timers.cancel(leaseTimer, event.buildId);
        this.signals.send(buildEndChannel(event.buildId));
      }
      this.signals.send(groupChannel(groupId));
      if (events.some(({ type }) => QUEUE_NEWS.has(type))) this.signals.send(QUEUE_CHANNEL);
      return outcome;
    });
  }

  /** The plans of a group's runs, by digest. */
  async plansOf({ runs }: RunGroup, newPlan?: string): Promise<Map<string, Plan>> {
    const plans = new Map<string, Plan>();
    for (const digest of new Set([newPlan, ...[...runs.values()].map(({ planned }) => planned?.plan)]))
      if (digest !== undefined) plans.set(digest, await this.plans.get(digest));
    return plans;
  }

  private async decide<R extends Refusal>(
    group: RunGroup,
    decide: Decider<R>,
    plans: ReadonlyMap<string, Plan>,
  ): Promise<{ decision: Decision<RunEvent, R>; unblocked: LockEntry[] }> {
    const facts = new OutsideFacts(this.database, this.store, plans);
    for (;;) {
      let [builds, runs] = [0, 0];
      let context = facts.context({ nextBuildId: () => TRIAL_IDS + ++builds, nextRunId: () => TRIAL_IDS + ++runs });
      let decision = decide(group, context);
      if (await facts.loadMissing()) continue;

      if (!decision.refusal && builds + runs > 0) {
        const buildIds = builds > 0 ? await this.counters.take('build', builds) : [];
        const runIds = runs > 0 ? await this.counters.take('run', runs) : [];
        context = facts.context({
          nextBuildId: () => buildIds.shift() as number,
          nextRunId: () => runIds.shift() as number,
        });
        decision = decide(group, context);
      }
      return { decision, unblocked: context.gate.unblocked() };
    }
  }
}
