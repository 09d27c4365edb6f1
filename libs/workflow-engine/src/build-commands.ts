import type { FinalStatus, RunEvent } from '@pawl/contracts';
import { accept, type Decision, fold, type Refusal, refuse } from '@pawl/decider';
import { type RunGroup, runGroup } from './run-group';
import { type RunContext, triggeredBy, withRunEnd } from './triggers';

export type BuildRefusal = Refusal<'build-unknown'> | Refusal<'build-ended'> | Refusal<'build-already-started'>;

type BuildDecision = Decision<RunEvent, BuildRefusal>;

export function startBuild(
  { buildId, ...holder }: { buildId: number; runner?: string; lease?: number },
  group: RunGroup,
): BuildDecision {
  const build = group.builds.get(buildId);
  if (!build) return refuse('build-unknown');
  if (build.result) return refuse('build-ended');
  if (build.started) return refuse('build-already-started');
  return accept({ type: 'BuildStarted', ...build.identity, ...holder });
}

export function markUnstable({ buildId }: { buildId: number }, group: RunGroup): BuildDecision {
  const build = group.builds.get(buildId);
  if (!build) return refuse('build-unknown');
  if (build.result) return refuse('build-ended');
  return build.unstable ? accept() : accept({ type: 'BuildMarkedUnstable', ...build.identity });
}

interface FinishBuild {
  buildId: number;
  status: FinalStatus;
  message?: string;
  context: RunContext;
}

export function finishBuild(
  { buildId, status: reported, message, context }: FinishBuild,
  group: RunGroup,
): BuildDecision {
  const build = group.builds.get(buildId);
  if (!build) return refuse('build-unknown');
  if (build.result) return refuse('build-ended');
  const status = reported === 'SUCCESS' && build.unstable ? 'UNSTABLE' : reported;
  const finished: RunEvent = { type: 'BuildFinished', ...build.identity, status, message };
  const next = status === 'SUCCESS' ? triggeredBy(build.identity, fold(runGroup, [finished], group), context) : [];
  return accept(...withRunEnd(build.identity, [finished, ...next], group));
}
