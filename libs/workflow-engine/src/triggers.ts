import type { BuildQueued, OfBuild, OfRun, Plan, RunEvent } from '@pawl/contracts';
import { fold } from '@pawl/decider';
import { buildsOfRun, type RunGroup, runGroup } from './run-group';

/** What the rules need from outside the stream. */
export interface RunContext {
  readonly plan: Plan;
  readonly jobIds: ReadonlyMap<string, number>;
  readonly nextBuildId: () => number;
}

export function queue({ runId, pipelineId }: OfRun, job: string, parents: OfBuild[], context: RunContext): BuildQueued {
  const jobId = context.jobIds.get(job) as number;
  return {
    type: 'BuildQueued',
    runId,
    pipelineId,
    buildId: context.nextBuildId(),
    jobId,
    job,
    variant: 0,
    parents,
    rule: parents.length > 0 ? 'trigger' : 'start',
  };
}

/** The builds that start because `parent` has succeeded. `[~a, b, c]` means a, or else b and c together. */
export function triggeredBy(parent: OfBuild, group: RunGroup, context: RunContext): BuildQueued[] {
  const { edges } = context.plan.graph;
  const builds = buildsOfRun(group, parent.runId);
  const succeeded = group.ended.flatMap((id) =>
    builds.filter(({ identity, result }) => identity.buildId === id && result === 'SUCCESS'),
  );
  const started = new Set(builds.map(({ identity }) => identity.job));

  return edges.flatMap(({ src, dest, join }) => {
    if (src !== parent.job || started.has(dest)) return [];
    const required = join ? edges.filter((edge) => edge.dest === dest && edge.join).map((edge) => edge.src) : [src];
    const parents = succeeded.map(({ identity }) => identity).filter(({ job }) => required.includes(job));
    if (parents.length < new Set(required).size) return [];
    started.add(dest);
    return [queue(parent, dest, parents, context)];
  });
}

/** Adds the end of the run to `events`, if after them nothing in it is running or queued. */
export function withRunEnd({ runId, pipelineId }: OfRun, events: RunEvent[], group: RunGroup): RunEvent[] {
  const after = fold(runGroup, events, group);
  const results = buildsOfRun(after, runId).map(({ result }) => result);
  if (results.includes(undefined)) return events;
  const aborted = after.runs.get(runId)?.stopped || results.includes('ABORTED');
  const status = aborted ? 'ABORTED' : results.includes('FAILURE') ? 'FAILURE' : 'SUCCESS';
  return [...events, { type: 'RunFinished', runId, pipelineId, status }];
}
