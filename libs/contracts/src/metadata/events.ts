/** In each of these, `meta` is the digest of a document of the metadata service. */
export interface RunMetaChanged {
  type: 'RunMetaChanged';
  runId: number;
  meta: string;
}

export interface BuildMetaReceived {
  type: 'BuildMetaReceived';
  runId: number;
  buildId: number;
  meta: string;
}

export interface BuildMetaCommitted {
  type: 'BuildMetaCommitted';
  runId: number;
  buildId: number;
  meta: string;
}

export type MetadataEvent = RunMetaChanged | BuildMetaReceived | BuildMetaCommitted;
