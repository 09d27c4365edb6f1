import { Controller } from '@nestjs/common';
import {
  buildApi,
  type BuildResource,
  conflict,
  displayName,
  type LockAnswer,
  lockApi,
  type LockOptions,
} from '@pawl/contracts';
import { Database } from '@pawl/database';
import { EventStore, Signals, Timers } from '@pawl/event-store';
import { accepted, Deadlines, Handles, type Input, requireOwnBuild } from '@pawl/service-kit';
import {
  type BuildCommand,
  describeWait,
  displaceBuild,
  forceBuild,
  freeLock,
  reviewClaim,
  runGroup,
  takeLock,
  verdictOf,
} from '@pawl/workflow-engine';
import { BuildLookup } from '../builds/build-lookup';
import { BuildPresenter } from '../builds/build-presenter';
import { buildRefusals } from '../builds/build-refusals';
import { groupChannel } from '../runs/channels';
import { RunGroups } from '../runs/run-groups';
import { type Claim, displaceTimer, GateAlarms, reviewTimer } from './gate-alarms';

@Controller()
export class GateController {
  constructor(
    timers: Timers,
    private readonly database: Database,
    private readonly store: EventStore,
    private readonly signals: Signals,
    private readonly deadlines: Deadlines,
    private readonly alarms: GateAlarms,
    private readonly groups: RunGroups,
    private readonly builds: BuildLookup,
    private readonly presenter: BuildPresenter,
  ) {
    timers.handle(reviewTimer, (claim) => this.review(claim));
    timers.handle(displaceTimer, async (displaced) => {
      const { row } = await builds.get(displaced.buildId);
      await groups.execute(row.groupId, (group, context) => displaceBuild({ ...displaced, context }, group));
    });
  }

  @Handles(buildApi.force)
  async force({ caller, params: { id }, body }: Input<typeof buildApi.force>): Promise<BuildResource> {
    const { row } = await this.builds.require(caller, id, 'push');
    const reason = `${body.reason} (${displayName(caller)})`;
    accepted(
      await this.groups.execute(row.groupId, (group, context) => forceBuild({ buildId: id, reason, context }, group)),
      { ...buildRefusals(id), 'build-not-waiting': () => conflict(`Build ${id} is neither blocked nor frozen`) },
    );
    return this.presenter.one(await this.builds.get(id));
  }

  @Handles(lockApi.take)
  async take({ caller, params: { id, claim }, body, reply }: Input<typeof lockApi.take>): Promise<LockAnswer> {
    const { waitSeconds, ...options } = body;
    const command = { buildId: id, claim, holder: requireOwnBuild(caller, id), options };
    const { groupId } = (await this.builds.get(id)).row;
    const answer = await this.ask(groupId, command);
    if (answer.state !== 'waiting') return answer;

    await this.signals.waitFor(groupChannel(groupId), this.deadlines.for(reply, waitSeconds * 1000), async () => {
      const build = (await this.store.load(runGroup, groupId)).state.builds.get(id);
      return build?.result !== undefined || verdictOf(build, claim)?.state !== 'blocked' ? true : undefined;
    });
    // Asking again would take a claim that the build has freed meanwhile.
    const { claims } = (await this.store.load(runGroup, groupId)).state.builds.get(id) ?? {};
    return claims?.has(claim) ? this.ask(groupId, command) : { state: 'refused', message: 'The claim was given up.' };
  }

  @Handles(lockApi.free)
  async free({ caller, params: { id, claim } }: Input<typeof lockApi.free>): Promise<void> {
    const command = { buildId: id, claim, holder: requireOwnBuild(caller, id) };
    const { groupId } = (await this.builds.get(id)).row;
    const outcome = await this.groups.execute(groupId, (group, context) => freeLock({ ...command, context }, group));
    if (outcome.refusal?.code !== 'build-ended') accepted(outcome, buildRefusals(id));
  }

  private async ask(groupId: number, command: BuildCommand & Claim & { options: LockOptions }): Promise<LockAnswer> {
    const { buildId, claim } = command;
    const outcome = await this.groups.execute(groupId, (group, context) => takeLock({ ...command, context }, group));
    if (outcome.refusal?.code === 'lock-refused') return { state: 'refused', ...outcome.refusal.details };
    const { state } = accepted(outcome, {
      ...buildRefusals(buildId),
      'lock-refused': ({ message }) => conflict(message),
      'claim-in-use': ({ key }) => conflict(`The claim ${claim} is for the lock "${key}"; free it first`),
    });
    const verdict = verdictOf(state.builds.get(buildId), claim);
    return verdict?.state === 'blocked' ? { state: 'waiting', message: describeWait(verdict) } : { state: 'held' };
  }

  private async review(claim: Claim): Promise<void> {
    const { row } = await this.builds.get(claim.buildId);
    await this.database.transaction(async () => {
      const { state, events } = await this.groups.execute(row.groupId, (group, context) =>
        reviewClaim({ ...claim, context }, group),
      );
      // A wake-up that changed nothing has taken the place of the claim's deadline.
      const verdict = verdictOf(state.builds.get(claim.buildId), claim.claim);
      if (events?.length === 0 && verdict) await this.alarms.remind(claim, verdict);
    });
  }
}
