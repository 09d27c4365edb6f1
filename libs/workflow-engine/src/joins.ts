import type { Draft } from './draft';
import { lineageOf } from './lineage';
import { isTeardown, jobKey, jobNamed } from './names';
import { scopeOf } from './reach';
import { isActive, type JobState, type RunState } from './run-group';
import { startJob } from './turns';

/** The run in which a join is decided when one of its parents succeeds in `run`: a restart takes it over. */
export function homeOfJoin(draft: Draft, run: RunState, job: string): RunState {
  const having = (draft.group.jobs.get(jobKey({ pipelineId: run.request.pipelineId, job })) ?? []).map(({ identity }) =>
    draft.run(identity),
  );
  const [restart] = having.filter(({ request }) => request.parentRunId === run.id).sort((a, b) => b.id - a.id);
  const latest = having.at(-1);
  return restart ?? (latest && latest.id > run.id && !draft.jobIn(run, job) ? latest : run);
}

/** `arrived` has succeeded. The join in `run` starts, goes on waiting, or is dropped. */
export function arriveAtJoin(draft: Draft, arrived: JobState, run: RunState, name: string): void {
  const { runId, pipelineId } = run.request;
  const job = draft.workflow(run).jobs.get(name);
  const waiting = draft.jobIn(run, name);
  if (!job || job.allOf.size === 0 || waiting?.rule || run.stoppedBy !== undefined) return;

  const known = new Map(waiting?.parents.map((parent) => [jobKey(parent), parent]));
  const represent = representatives(draft, arrived);
  const keys = new Set([...job.allOf].map((required) => jobKey(jobNamed(required, pipelineId))));
  const parents = [...keys].flatMap((key) => {
    const earlier = known.get(key);
    return represent(key, earlier && draft.job(earlier)) ?? [];
  });
  // A parent that ended after this one has an arrival of its own to come, which then starts the join.
  const ended = parents.filter(({ endOrder = Infinity }) => endOrder <= (arrived.endOrder as number));

  if (ended.length === keys.size && ended.every((parent) => draft.passed(parent))) {
    startJob(draft, runId, job, { rule: 'join', parents: draft.buildsOf(parents) });
  } else if (ended.length === keys.size) {
    dropJoin(draft, waiting);
  } else {
    const news = parents.map(({ identity }) => identity).filter((of) => known.get(jobKey(of))?.buildId !== of.buildId);
    if (news.length === 0) return;
    const { context } = draft;
    const identity = waiting?.identity ?? {
      runId,
      pipelineId,
      buildId: context.nextBuildId(),
      jobId: context.jobId(run.request, name),
      job: name,
    };
    draft.record({ type: 'JoinAwaited', ...identity, parents: news });
  }
}

/** A teardown waits on: it runs whatever became of its stage. */
export function dropJoin(draft: Draft, join: JobState | undefined): void {
  if (join && !join.rule && !isTeardown(join.identity.job)) draft.record({ type: 'JoinDropped', ...join.identity });
}

/** Finds which of a parent job's turns in the group stands for it. `kept` is what the join had found before. */
function representatives(draft: Draft, arrived: JobState): (key: string, kept?: JobState) => JobState | undefined {
  const { wave } = draft.run(arrived.identity);
  let lineage: ReturnType<typeof lineageOf> | undefined;
  let scope: Set<string> | undefined;

  return (key, kept) => {
    if (key === jobKey(arrived.identity)) return arrived;
    const ancestor = (lineage ??= lineageOf(draft.group, arrived.parents)).get(key);
    if (ancestor) return draft.job(ancestor);

    const turns = draft.group.jobs.get(key) ?? [];
    const latest = turns.at(-1);
    if (!latest) return undefined;
    const latestWave = draft.run(latest.identity).wave;
    if (latestWave === wave || !(scope ??= scopeOf(draft, wave)).has(key)) return latest;

    // This wave set out to run the parent anew, so an older result will not do. A later restart's will, unless
    // this wave's own is still to come. A failure there is that restart's alone.
    const own = turns.findLast((job) => isActive(job) && draft.run(job.identity).wave === wave);
    const candidates = [kept, own ?? (latestWave > wave ? latest : undefined)].filter((job) => job !== undefined);
    return candidates.find((job) => draft.passed(job)) ?? candidates.find(({ result }) => !result) ?? kept;
  };
}
