import type { BuildFinished, BuildQueued, JobVariant, OfBuild } from '@pawl/contracts';
import type { Draft } from './draft';
import { asksToWait, gateRequestOf, locksOf } from './gate/gate-request';
import { proposalOf } from './proposal';
import { type BuildState, JOB_CLAIM, type JobState, type RunState } from './run-group';
import type { WorkflowJob } from './workflow';

type Turn = Pick<BuildQueued, 'rule' | 'parents' | 'sourcePath'>;

/** Every build comes from here, and so a job starts at most once in a run. */
export function startJob(draft: Draft, runId: number, job: WorkflowJob, turn: Turn): void {
  const { context } = draft;
  const run = draft.run({ runId });
  const { pipelineId } = run.request;
  const waiting = draft.jobIn(run, job.name);
  if (run.stoppedBy !== undefined || waiting?.rule) return;

  const switchedOff = context.switchedOff({ pipelineId, job: job.name });
  if (switchedOff) {
    draft.record({
      type: 'JobSkipped',
      runId,
      pipelineId,
      job: job.name,
      reason: { kind: 'disabled', ...switchedOff },
    });
    if (waiting) draft.record({ type: 'JoinDropped', ...waiting.identity });
    return;
  }

  const variants = job.virtual ? [job.variants[0]] : job.variants;
  const jobId = context.jobId(run.request, job.name);
  variants.forEach((variant, index) => {
    const buildId = index === 0 && waiting ? waiting.identity.buildId : context.nextBuildId();
    const identity: OfBuild = { runId, pipelineId, buildId, jobId, job: job.name };
    const passesAtOnce = job.virtual && !asksToWait(variant);
    const request = gateRequestOf(run, job.name, variant, turn.rule);
    draft.record({
      type: 'BuildQueued',
      ...identity,
      ...turn,
      variant: index,
      variants: variants.length > 1 ? variants.length : undefined,
      ...(job.virtual
        ? { virtual: true }
        : needsOf(variant, proposalOf(run.request)?.fromFork === true && !run.approved)),
      gate: passesAtOnce ? undefined : context.gate?.judge({ ...identity, claim: JOB_CLAIM }, request),
    });
    if (passesAtOnce) endBuild(draft, buildId, { status: 'SUCCESS', implied: 'virtual' });
  });
}

function needsOf(variant: JobVariant, untrusted: boolean): Pick<BuildQueued, 'runnerTags' | 'untrusted'> {
  const cluster = variant.annotations['screwdriver.cd/buildCluster'];
  const tags = new Set([...(variant.runnerTags ?? []), ...(typeof cluster === 'string' && cluster ? [cluster] : [])]);
  return { runnerTags: tags.size > 0 ? [...tags] : undefined, untrusted: untrusted || undefined };
}

export function endBuild(
  draft: Draft,
  buildId: number,
  end: Pick<BuildFinished, 'status' | 'message' | 'implied'>,
): void {
  const { identity, claims } = draft.group.builds.get(buildId) as BuildState;
  const listeners = end.status === 'SUCCESS' && isHeard(draft.run(identity)) ? draft.context.listeners(identity) : [];
  draft.record({ type: 'BuildFinished', ...identity, ...end, listeners: listeners.length > 0 ? listeners : undefined });
  for (const [claim, verdict] of claims)
    if (verdict !== 'timed-out') draft.context.gate?.release({ ...identity, claim }, locksOf(verdict));
  const job = draft.job(identity) as JobState;
  if (job.result) draft.ended.push({ job, listeners });
}

/** A pull request never triggers another pipeline. */
const isHeard = ({ request }: RunState): boolean => proposalOf(request) === undefined;
