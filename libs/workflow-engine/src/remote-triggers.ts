import type { Listener } from '@pawl/contracts';
import type { Draft } from './draft';
import { arriveAtJoin, dropJoin } from './joins';
import { lineageOf, runsOfLineage } from './lineage';
import { jobKey } from './names';
import type { JobState, RunState } from './run-group';
import { startJob } from './turns';

/** How many times in a row one run may trigger a new one. */
export const MAX_TRIGGER_DEPTH = 20;
/** How many runs one start or restart may trigger in all. A circle that branches would double them at each step. */
export const MAX_TRIGGERED_RUNS = 500;

export function triggerListener(draft: Draft, job: JobState, { pipelineId, repository }: Listener): void {
  const sender = draft.run(job.identity);
  let runId = receiverOf(draft, job, pipelineId)?.id;
  if (runId === undefined) {
    const triggered = [...draft.group.runs.values()].filter(({ wave, depth }) => wave === sender.wave && depth > 0);
    if (sender.depth >= MAX_TRIGGER_DEPTH || triggered.length >= MAX_TRIGGERED_RUNS) {
      draft.record({ type: 'TriggerChainCut', ...job.identity, downstreamPipelineId: pipelineId, depth: sender.depth });
      return;
    }
    runId = draft.context.nextRunId();
    draft.record({
      type: 'RunRequested',
      runId,
      pipelineId,
      groupId: sender.request.groupId,
      parentRunId: sender.id,
      origin: 'remote',
      repository,
      startFrom: `~${jobKey(job.identity)}`,
      causeMessage: `Triggered by ${jobKey(job.identity)}`,
      creator: sender.request.creator,
    });
  }
  draft.record({ type: 'RunTriggered', runId, pipelineId, by: job.identity });
  if (draft.run({ runId }).planned) receiveRemote(draft, job, runId);
}

/** The run of another pipeline that a result goes into, if there is one already. */
function receiverOf(draft: Draft, job: JobState, pipelineId: number): RunState | undefined {
  const sender = draft.run(job.identity);
  if (pipelineId === sender.request.pipelineId) return undefined;
  const { runs } = draft.group;
  const isRestart = runs.get(sender.request.parentRunId ?? NaN)?.request.pipelineId === sender.request.pipelineId;
  const origin = isRestart ? undefined : runsOfLineage(lineageOf(draft.group, job.parents)).get(pipelineId);
  if (origin !== undefined) return runs.get(origin);
  return [...runs.values()].findLast(
    ({ request }) => request.parentRunId === sender.id && request.pipelineId === pipelineId,
  );
}

export function receiveRemote(draft: Draft, job: JobState, runId: number): void {
  const key = jobKey(job.identity);
  for (const child of draft.workflow(draft.run({ runId })).children.get(key) ?? []) {
    if (child.anyOf.has(key)) startJob(draft, runId, child, { rule: 'trigger', parents: draft.buildsOf([job]) });
    else arriveAtJoin(draft, job, draft.run({ runId }), child.name);
  }
}

/** Drops the joins that wait for a failed job in the runs that it descends from. */
export function dropRemoteJoins(draft: Draft, { identity, parents }: JobState): void {
  if (draft.group.runs.size === 1) return;
  for (const [pipelineId, runId] of runsOfLineage(lineageOf(draft.group, parents))) {
    if (pipelineId === identity.pipelineId) continue;
    const run = draft.run({ runId });
    for (const { name, allOf } of draft.workflow(run).children.get(jobKey(identity)) ?? [])
      if (allOf.has(jobKey(identity))) dropJoin(draft, draft.jobIn(run, name));
  }
}
