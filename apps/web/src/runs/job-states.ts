import {
  type BuildResult,
  type BuildStatus,
  isFinalRunStatus,
  type JobOverview,
  type RunResource,
} from '@pawl/contracts';
import type { Status } from '../ui/status';

export interface JobState {
  name: string;
  title: string;
  status: Status;
  /** Several for a matrix. The first is the one that gives the job its status. */
  builds: BuildResult[];
  /** Its builds are those of the run that this one restarts, or of one before that. */
  earlier: boolean;
  standing: JobOverview;
}

const MOST_TELLING: BuildStatus[] = [
  'RUNNING',
  'QUEUED',
  'BLOCKED',
  'FROZEN',
  'FAILURE',
  'ABORTED',
  'UNSTABLE',
  'CREATED',
  'SUCCESS',
  'COLLAPSED',
];

/** `builds` are this run's and, for a restart, those of the runs of its group. */
export function jobStatesOf(run: RunResource, standings: JobOverview[], builds: BuildResult[]): JobState[] {
  const { nodes, edges } = run.workflowGraph;
  // A trigger need not be spelled as in the graph, so what has started counts too. A setup may lead into mid-stage.
  const started = builds.filter(({ runId, job }) => runId === run.id && !/^stage@.*:setup$/.test(job));
  const reached = new Set([run.startFrom, `${run.startFrom}:setup`, ...started.map(({ job }) => job)]);
  for (const name of reached) for (const { src, dest } of edges) if (src === name) reached.add(dest);

  return standings.map((standing) => {
    const name = standing.job;
    const usable = builds.filter(({ job, runId, status }) => {
      // A join's build that was never queued stands for nothing once the join cannot be met.
      if (job !== name || (status === 'CREATED' && standing.state === 'never')) return false;
      return runId === run.id || (runId < run.id && !reached.has(name));
    });
    const newest = Math.max(...usable.map(({ runId }) => runId));
    const shown = usable
      .filter(({ runId }) => runId === newest)
      .sort((a, b) => MOST_TELLING.indexOf(a.status) - MOST_TELLING.indexOf(b.status));
    return {
      name,
      title: nodes.find((node) => node.name === name)?.displayName ?? name,
      status: shown[0]?.status ?? (standing.state === 'waiting' ? 'CREATED' : 'NOT_RUN'),
      builds: shown,
      earlier: shown.length > 0 && newest !== run.id,
      standing,
    };
  });
}

/** From the start of a run's first build to the end of its last. */
export function spanOf({ status }: RunResource, builds: BuildResult[]): { startTime?: string; endTime?: string } {
  const startTime = builds.flatMap((build) => build.startTime ?? []).sort()[0];
  const lastEnd = builds
    .flatMap((build) => build.endTime ?? [])
    .sort()
    .at(-1);
  return { startTime, endTime: isFinalRunStatus(status) ? (lastEnd ?? startTime) : undefined };
}
