import type { OfBuild } from '@pawl/contracts';
import { jobKey } from './names';
import type { RunGroup } from './run-group';

/** These builds and all that they descend from: of each job, by `jobKey`, the newest. */
export function lineageOf(group: RunGroup, builds: readonly OfBuild[]): Map<string, OfBuild> {
  const newest = new Map<string, OfBuild>();
  const visited = new Map(builds.map((build) => [build.buildId, build]));
  for (const build of visited.values()) {
    if (build.buildId > (newest.get(jobKey(build))?.buildId ?? 0)) newest.set(jobKey(build), build);
    for (const parent of group.builds.get(build.buildId)?.queued.parents ?? []) visited.set(parent.buildId, parent);
  }
  return newest;
}

/** For each pipeline in a lineage, its newest run. */
export function runsOfLineage(lineage: ReadonlyMap<string, OfBuild>): Map<number, number> {
  const runs = new Map<number, number>();
  for (const { pipelineId, runId } of lineage.values())
    runs.set(pipelineId, Math.max(runId, runs.get(pipelineId) ?? 0));
  return runs;
}
