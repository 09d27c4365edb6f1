import type { Conflict } from '@pawl/meta';

interface OfRecord {
  runId: number;
}

interface OfBuildRecord extends OfRecord {
  buildId: number;
}

// Every field that is said to be a digest names a document of the metadata service.

export interface RunMetaStarted extends OfRecord {
  type: 'RunMetaStarted';
  /** The digest of the given values and the parameters, as a TrackedMeta. */
  meta: string;
  /** The run that this one restarts, and the digest of its TrackedMeta at that moment. */
  inherited?: { runId: number; meta: string };
}

export interface BuildMetaReceived extends OfBuildRecord {
  type: 'BuildMetaReceived';
  job: string;
  /** The digest of a TrackedMeta. */
  meta: string;
}

export interface BuildMetaCommitted extends OfBuildRecord {
  type: 'BuildMetaCommitted';
  /** The digest of the plain values. They count once the build has ended. */
  meta: string;
}

export interface BuildMetaMerged extends OfBuildRecord {
  type: 'BuildMetaMerged';
  /** The digests of the TrackedMeta that the build hands on, and of its run's afterwards. */
  meta: string;
  runMeta: string;
  conflicts: Conflict[];
  /** Its teardown steps may still be running. */
  aborted: boolean;
}

export interface ItemsReported extends OfBuildRecord {
  type: 'ItemsReported';
  /** The digest of the items of its `__metadata__.json`. */
  items: string;
}

/** What the build saved with pipelinectl is an encrypted blob; the event says only that there is one. */
export interface RunDataSaved extends OfBuildRecord {
  type: 'RunDataSaved';
  bytes: number;
}

export interface ArtifactsRecorded extends OfBuildRecord {
  type: 'ArtifactsRecorded';
  /** The digest of the list of all the build's artifacts, each with the digest of its content. */
  manifest: string;
  count: number;
  bytes: number;
}

export type MetadataEvent =
  | RunMetaStarted
  | BuildMetaReceived
  | BuildMetaCommitted
  | BuildMetaMerged
  | ItemsReported
  | RunDataSaved
  | ArtifactsRecorded;
