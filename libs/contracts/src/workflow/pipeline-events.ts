import type { Repository } from '../repository';

export interface PipelineCreated {
  type: 'PipelineCreated';
  pipelineId: number;
  name: string;
  repository: Repository;
  admin: string;
}

/** A job gets its id when a plan first has its name, and keeps it for good. */
export interface JobsRegistered {
  type: 'JobsRegistered';
  pipelineId: number;
  jobs: { id: number; name: string }[];
}

/** The head of the pipeline's branch has a new plan. */
export interface PipelineSynced {
  type: 'PipelineSynced';
  pipelineId: number;
  sha: string;
  plan: string;
  jobIds: number[];
}

export interface PipelineDeleted {
  type: 'PipelineDeleted';
  pipelineId: number;
}

export type PipelineEvent = PipelineCreated | JobsRegistered | PipelineSynced | PipelineDeleted;
