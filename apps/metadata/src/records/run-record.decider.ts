import type {
  ArtifactsRecorded,
  BuildMetaCommitted,
  ItemsReported,
  MetadataEvent,
  RunDataSaved,
  RunMetaStarted,
} from '@pawl/contracts';
import { accept, type Aggregate, type Decision, type Refusal, refuse } from '@pawl/decider';
import type { Conflict } from '@pawl/meta';

/** Each string but `job` is the digest of a document. */
export interface BuildRecord {
  readonly job?: string;
  readonly received?: string;
  readonly committed?: string;
  readonly ended?: string;
  readonly aborted?: boolean;
  readonly items?: string;
  readonly manifest?: string;
}

/** All that the builds of one run have left behind. */
export interface RunRecord {
  readonly started?: string;
  readonly inherited?: RunMetaStarted['inherited'];
  /** The digest of the run's own metadata, which leaves out what it inherited. */
  readonly meta?: string;
  readonly conflicts: readonly Conflict[];
  readonly builds: ReadonlyMap<number, BuildRecord>;
  /** The builds that reported cimd items, and those that saved pipelinectl data, oldest first. */
  readonly reporters: readonly number[];
  readonly savers: readonly { buildId: number; job: string }[];
}

export type BuildReport = BuildMetaCommitted | ItemsReported | RunDataSaved | ArtifactsRecorded;

export const runRecord: Aggregate<RunRecord, MetadataEvent> = {
  category: 'run-record',
  initial: { conflicts: [], builds: new Map(), reporters: [], savers: [] },
  evolve(record, event) {
    if (event.type === 'RunMetaStarted')
      return { ...record, started: event.meta, meta: event.meta, inherited: event.inherited };
    const { buildId } = event;
    const withBuild = (changes: BuildRecord): RunRecord => ({
      ...record,
      builds: new Map(record.builds).set(buildId, { ...record.builds.get(buildId), ...changes }),
    });
    switch (event.type) {
      case 'BuildMetaReceived':
        return withBuild({ job: event.job, received: event.meta });
      case 'BuildMetaCommitted':
        return withBuild({ committed: event.meta });
      case 'BuildMetaMerged':
        return {
          ...withBuild({ ended: event.meta, aborted: event.aborted }),
          meta: event.runMeta,
          conflicts: [...record.conflicts, ...event.conflicts],
        };
      case 'ItemsReported':
        return {
          ...withBuild({ items: event.items }),
          reporters: [...record.reporters.filter((id) => id !== buildId), buildId],
        };
      case 'RunDataSaved':
        return {
          ...record,
          savers: [
            ...record.savers.filter((each) => each.buildId !== buildId),
            { buildId, job: record.builds.get(buildId)?.job ?? '' },
          ],
        };
      case 'ArtifactsRecorded':
        return withBuild({ manifest: event.manifest });
    }
  },
};

/** An aborted build has ended for the engine while its teardown steps still upload what they found. */
export function takesReports(build: BuildRecord | undefined): boolean {
  return !build?.ended || build.aborted === true;
}

export function report(event: BuildReport, record: RunRecord): Decision<MetadataEvent, Refusal<'build-ended'>> {
  const build = record.builds.get(event.buildId);
  if (repeats(event, build)) return accept();
  // Builds that follow have received its metadata already.
  const tooLate = event.type === 'BuildMetaCommitted' ? build?.ended !== undefined : !takesReports(build);
  return tooLate ? refuse('build-ended') : accept(event);
}

function repeats(event: BuildReport, build: BuildRecord | undefined): boolean {
  if (event.type === 'BuildMetaCommitted') return event.meta === build?.committed;
  if (event.type === 'ItemsReported') return event.items === build?.items;
  return event.type === 'ArtifactsRecorded' && event.manifest === build?.manifest;
}

/**
 * The builds whose pipelinectl data a build loads, oldest first. `lineage` is its run and then the runs that it
 * restarts. A job that runs again starts afresh, or it could never save an immutable entry a second time.
 */
export function dataSourcesOf(build: { buildId: number; job: string }, lineage: readonly RunRecord[]): number[] {
  const redone = new Set<string>();
  let sources: number[] = [];
  for (const { savers } of lineage) {
    const counting = savers.filter(({ buildId, job }) => buildId !== build.buildId && !redone.has(job));
    sources = [...counting.map(({ buildId }) => buildId), ...sources];
    for (const { job } of [build, ...savers]) redone.add(job);
  }
  return sources;
}
