interface OfSecret {
  secretId: number;
  pipelineId: number;
  name: string;
}

/** They hold neither a value nor anything derived from one. */
export type SecretEvent =
  | (OfSecret & { type: 'SecretCreated'; allowInPR: boolean })
  | (OfSecret & { type: 'SecretValueReplaced' })
  | (OfSecret & { type: 'SecretExposureChanged'; allowInPR: boolean })
  | (OfSecret & { type: 'SecretDeleted' });
