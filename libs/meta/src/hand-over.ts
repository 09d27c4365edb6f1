import { type Conflict, conflictsOf } from './history';
import {
  fieldOf,
  isObject,
  mergeNewest,
  NO_META,
  overlay,
  rewrite,
  type TrackedMeta,
  type Values,
  without,
  type Write,
} from './tracked-meta';

/** Where a rule needs a stamp, and the time that it stands for. */
export interface Moment {
  stamp: number;
  time?: string;
}

export interface BuildIdentity {
  pipelineId: number;
  runId: number;
  jobId: number;
  buildId: number;
  job: string;
}

/** What Pawl tells every build of a run. */
export interface RunFacts {
  creator: string;
  prNumber?: number;
  changedFiles?: string[];
  commit?: { sha: string; message: string; author: { name: string }; url?: string };
}

export interface Parent {
  pipelineId: number;
  job: string;
  meta: TrackedMeta;
}

export interface RunStart {
  runId: number;
  given?: Values;
  parameters?: Values;
}

/** What a run starts with: the values given, and its parameters. */
export function startRunMeta({ runId, given, parameters }: RunStart, { stamp, time }: Moment): TrackedMeta {
  const values = { ...given, ...(parameters && { parameters }) };
  if (Object.keys(values).length === 0) return NO_META;
  return rewrite(NO_META, values, { stamp, writer: { kind: 'start', runId, time } });
}

/**
 * What a build receives. Among its run and its parents the newest write of each key wins. The run that was restarted,
 * `inherited`, only fills the gaps, so that a restarted job gets from its parents what it got the first time.
 */
export function receiveMeta(
  build: BuildIdentity,
  from: { facts: RunFacts; inherited?: TrackedMeta; run: TrackedMeta; parents: Parent[] },
  moment: Moment,
): TrackedMeta {
  const write = writeBy('pawl', build, moment);
  const fresh = (values: Values): TrackedMeta => rewrite(NO_META, values, write);
  const parents = from.parents.map(({ pipelineId, job, meta }) =>
    pipelineId === build.pipelineId ? meta : fresh({ sd: { [pipelineId]: { [job]: meta.values } } }),
  );
  const merged = overlay(from.inherited ?? NO_META, mergeNewest(from.run, ...parents));
  // Both speak of the one build that set them.
  const passedOn = without(merged, ['meta', 'summary'], ['build', 'warning']);
  return overlay(passedOn, fresh(defaultKeys(build, from.facts, parents.length === 0)));
}

/** What a build hands on and what its run then holds. A build that committed nothing hands on what it received. */
export function endBuildMeta(
  build: BuildIdentity & { virtual?: boolean },
  { run, received, committed }: { run: TrackedMeta; received: TrackedMeta; committed?: Values },
  moment: Moment,
): { ended: TrackedMeta; run: TrackedMeta; conflicts: Conflict[] } {
  const own = committed ? rewrite(received, committed, writeBy('build', build, moment)) : received;
  const ended = build.virtual ? withoutOtherPipelines(own) : own;
  return { ended, run: mergeNewest(run, ended), conflicts: conflictsOf(run, received, ended, moment.stamp) };
}

function withoutOtherPipelines(meta: TrackedMeta): TrackedMeta {
  const sd = fieldOf(meta.values, 'sd');
  const ids = Object.keys(isObject(sd) ? sd : {}).filter((name) => /^\d+$/.test(name));
  return without(meta, ...ids.map((id) => ['sd', id]));
}

function writeBy(kind: 'build' | 'pawl', { runId, buildId, job }: BuildIdentity, { stamp, time }: Moment): Write {
  return { stamp, writer: { kind, runId, buildId, job, time } };
}

function defaultKeys(build: BuildIdentity, facts: RunFacts, first: boolean): Values {
  const { commit, prNumber, creator, changedFiles = [] } = facts;
  const keys = {
    build: {
      pipelineId: String(build.pipelineId),
      eventId: String(build.runId),
      jobId: String(build.jobId),
      buildId: String(build.buildId),
      jobName: prNumber ? `PR-${prNumber}:${build.job}` : build.job,
      sha: commit?.sha ?? '',
    },
    event: { creator },
  };
  if (!first || !commit) return keys;
  const { message, url } = commit;
  const author = { name: commit.author.name, username: commit.author.name };
  return { commit: { message, author, ...(url && { url }), changedFiles: changedFiles.join(',') }, ...keys };
}
