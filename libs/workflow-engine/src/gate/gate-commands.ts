import type { Displaced, GateBlocked, GateVerdict, LockOptions, RunEvent } from '@pawl/contracts';
import { accept, type Refusal, refuse } from '@pawl/decider';
import { type BuildCommand, type BuildDecision, finishBuild, withOpenBuild } from '../build-commands';
import type { Gate, RunContext } from '../context';
import { JOB_CLAIM, type RunGroup, runOf, verdictOf } from '../run-group';
import { lockRequestOf, locksOf, pushThrough, requestIn } from './gate-request';

interface GateCommand extends BuildCommand {
  context: RunContext & { gate: Gate };
}

interface ClaimCommand extends GateCommand {
  claim: string;
}

/** When the gate has to look at a claim again, even if nothing else happens. */
export function nextReviewOf(verdict: GateVerdict): number | undefined {
  if (verdict.state === 'open') return verdict.expiresAt;
  return verdict.state === 'frozen' ? verdict.until : verdict.deadline;
}

export function describeWait(verdict: GateVerdict): string | undefined {
  if (verdict.state === 'open') return undefined;
  if (verdict.state === 'frozen') return `Frozen until ${new Date(verdict.until).toISOString()}`;
  return `Blocked by ${buildsNamed(verdict)}`;
}

const buildsNamed = ({ behind }: GateBlocked): string => `build${behind.length > 1 ? 's' : ''} ${behind.join(', ')}`;

export function describeLostLock(verdict: GateBlocked): string {
  const { key, wait, cancelInProgress, timeout } = verdict.lock ?? {};
  const waited = wait || cancelInProgress ? `After ${timeout} seconds the` : 'The';
  return `${waited} lock "${key}" is taken by ${buildsNamed(verdict)}.`;
}

const isOverdue = (verdict: GateVerdict): verdict is GateBlocked =>
  verdict.state === 'blocked' && (verdict.deadline ?? Infinity) <= verdict.at;

/** Looks at a claim again, because a lock has been vacated or its time has come. */
export function reviewClaim({ buildId, claim, context }: ClaimCommand, group: RunGroup): BuildDecision {
  return withOpenBuild({ buildId }, group, (build) => {
    const { gate } = context;
    const previous = verdictOf(build, claim);
    if (!previous) return accept();
    const applicant = { ...build.identity, claim };
    const about = { ...build.identity, claim: claim === JOB_CLAIM ? undefined : claim };

    if (previous.state === 'open') {
      if (!previous.lock || (previous.expiresAt ?? Infinity) > gate.now) return accept();
      gate.release(applicant, [previous.lock.name]);
      return accept({ type: 'LockReleased', ...about, reason: 'expired' });
    }

    const verdict = gate.judge(applicant, requestIn(previous), previous);
    if (isOverdue(verdict)) {
      if (claim === JOB_CLAIM)
        return finishBuild({ buildId, status: 'FAILURE', message: describeLostLock(verdict), context }, group);
      gate.release(applicant, locksOf(verdict));
      return accept({ type: 'LockReleased', ...about, reason: 'timed-out' });
    }
    const isSame = describeWait(verdict) === describeWait(previous) && nextReviewOf(verdict) === nextReviewOf(previous);
    return isSame ? accept() : accept({ type: 'GateDecided', ...about, verdict });
  });
}

export function forceBuild(
  { buildId, reason, context }: GateCommand & { reason: string },
  group: RunGroup,
): BuildDecision<Refusal<'build-not-waiting'>> {
  return withOpenBuild({ buildId }, group, (build) => {
    const events = pushThrough(build, reason, context.gate);
    return events.length > 0 ? accept<RunEvent>(...events) : refuse('build-not-waiting');
  });
}

export function displaceBuild(
  { buildId, how, inFavourOf, context }: Displaced & { context: RunContext },
  group: RunGroup,
): BuildDecision {
  if (how === 'cancel') {
    const message = `Aborted by build ${inFavourOf}, which asked for the same lock`;
    return finishBuild({ buildId, status: 'ABORTED', message, context }, group);
  }
  if (group.builds.get(buildId)?.started) return accept();
  return finishBuild({ buildId, status: 'COLLAPSED', message: `Collapsed to build ${inFavourOf}`, context }, group);
}

export type LockRefusal = Refusal<'lock-refused', { message: string }> | Refusal<'claim-in-use', { key: string }>;

/** A running build asks for a named lock. Asking again under the same claim changes nothing. */
export function takeLock(
  { claim, options, context, ...command }: ClaimCommand & { options: LockOptions },
  group: RunGroup,
): BuildDecision<LockRefusal> {
  return withOpenBuild<LockRefusal>(command, group, ({ identity, claims }) => {
    const previous = claims.get(claim);
    if (previous === 'timed-out')
      return refuse('lock-refused', { message: `The wait for the lock "${options.key}" has timed out.` });
    const key = previous?.lock?.key;
    if (key !== undefined) return key === options.key ? accept() : refuse('claim-in-use', { key });
    const verdict = context.gate.judge({ ...identity, claim }, lockRequestOf(runOf(group, identity), options));
    if (isOverdue(verdict)) return refuse('lock-refused', { message: describeLostLock(verdict) });
    return accept({ type: 'GateDecided', ...identity, claim, verdict });
  });
}

export function freeLock({ claim, context, ...command }: ClaimCommand, group: RunGroup): BuildDecision {
  return withOpenBuild(command, group, ({ identity, claims }) => {
    const previous = claims.get(claim);
    if (!previous) return accept();
    if (previous !== 'timed-out') context.gate.release({ ...identity, claim }, locksOf(previous));
    return accept({ type: 'LockReleased', ...identity, claim, reason: 'freed' });
  });
}
