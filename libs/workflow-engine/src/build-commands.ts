import type { BuildAnnotated, BuildStarted, FinalStatus, RunEvent } from '@pawl/contracts';
import { accept, type Decision, type Refusal, refuse } from '@pawl/decider';
import { advance } from './advance';
import type { RunContext } from './context';
import { Draft } from './draft';
import { frozenUntil } from './gate/freeze-windows';
import { pushThrough, requestIn } from './gate/gate-request';
import { type BuildState, JOB_CLAIM, type RunGroup, runOf, verdictOf } from './run-group';
import { endBuild } from './turns';

export type BuildRefusal =
  | Refusal<'build-unknown'>
  | Refusal<'build-ended'>
  | Refusal<'build-already-started'>
  | Refusal<'build-not-queued'>
  | Refusal<'lease-not-held'>
  | Refusal<'status-not-allowed', { status: string }>;

export type BuildDecision<R extends Refusal = never> = Decision<RunEvent, BuildRefusal | R>;

export interface BuildCommand {
  buildId: number;
  /** Given if the build itself sends the command: the fencing token of its credential, if that has one. */
  holder?: { lease?: number };
}

/** Lets `decide` answer if the build has not ended and the sender is not fenced off. */
export function withOpenBuild<R extends Refusal = never>(
  { buildId, holder }: BuildCommand,
  group: RunGroup,
  decide: (build: BuildState) => BuildDecision<R>,
): BuildDecision<R> {
  const build = group.builds.get(buildId);
  if (!build) return refuse('build-unknown');
  if (build.result) return refuse('build-ended');
  return holder && holder.lease !== build.lease ? refuse('lease-not-held') : decide(build);
}

export type ClaimBuild = BuildCommand & Pick<BuildStarted, 'runner' | 'executor' | 'lease' | 'secrets'>;

/** A runner asks for a queued build. It does not get one that is virtual, or whose freeze has begun meanwhile. */
export function claimBuild(
  { buildId, context, ...runner }: ClaimBuild & { context: RunContext },
  group: RunGroup,
): BuildDecision {
  return withOpenBuild({ buildId }, group, (build) => {
    const { identity, queued } = build;
    const verdict = verdictOf(build);
    if (build.started) return refuse('build-already-started');
    const unapproved = queued.untrusted && runner.executor === 'host' && !runOf(group, identity).approved;
    if (unapproved || (verdict && verdict.state !== 'open')) return refuse('build-not-queued');

    const { gate } = context;
    if (gate && verdict && frozenUntil(verdict, gate.now) !== undefined) {
      const frozen = gate.judge({ ...identity, claim: JOB_CLAIM }, requestIn(verdict), verdict);
      return accept({ type: 'GateDecided', ...identity, verdict: frozen });
    }
    if (queued.virtual) return finishBuild({ buildId, status: 'SUCCESS', context }, group);
    return accept({ type: 'BuildStarted', ...identity, ...runner });
  });
}

/** The build says that it runs, by means outside Pawl. That is a fact, so the gate counts it whatever it had decided. */
export function startBuild(
  { context, ...command }: BuildCommand & { context: RunContext },
  group: RunGroup,
): BuildDecision {
  return withOpenBuild(command, group, (build) => {
    if (build.started) return refuse('build-already-started');
    const forced = pushThrough(build, 'It was started by means outside Pawl.', context.gate);
    return accept<RunEvent>(...forced, { type: 'BuildStarted', ...build.identity });
  });
}

export function markUnstable(command: BuildCommand, group: RunGroup): BuildDecision {
  return withOpenBuild(command, group, ({ unstable, identity }) =>
    unstable ? accept() : accept({ type: 'BuildMarkedUnstable', ...identity }),
  );
}

export function annotateBuild(
  { buildId, holder, ...note }: BuildCommand & Pick<BuildAnnotated, 'status' | 'message' | 'messageType' | 'stats'>,
  group: RunGroup,
): BuildDecision {
  return withOpenBuild({ buildId, holder }, group, ({ identity, started, reportedStatus }) => {
    const { status } = note;
    if (status && (started || status === reportedStatus)) return refuse('status-not-allowed', { status });
    const isEmpty = Object.values(note).every((value) => value === undefined);
    return isEmpty ? accept() : accept({ type: 'BuildAnnotated', ...identity, ...note });
  });
}

interface FinishBuild extends BuildCommand {
  status: FinalStatus;
  message?: string;
  context: RunContext;
}

export function finishBuild({ status, message, context, ...command }: FinishBuild, group: RunGroup): BuildDecision {
  return withOpenBuild(command, group, ({ unstable }) => {
    const draft = new Draft(group, context);
    endBuild(draft, command.buildId, { status: status === 'SUCCESS' && unstable ? 'UNSTABLE' : status, message });
    return advance(draft);
  });
}
