import type { TemplateUse } from '../plan';
import type { Repository } from '../repository';
import type { PipelineRole } from './role-api';

/** Who switched a pipeline or a job off or on, and why. */
export interface StateChange {
  by: string;
  message?: string;
}

export interface PullRequestSummary {
  number: number;
  title?: string;
  username?: string;
  url?: string;
}

export interface PipelineCreated {
  type: 'PipelineCreated';
  pipelineId: number;
  name: string;
  repository: Repository;
  private: boolean;
}

/** The pipeline follows another repository, branch or folder from now on. */
export interface PipelineMoved {
  type: 'PipelineMoved';
  pipelineId: number;
  name: string;
  repository: Repository;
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
  /** The digest of the file, a document of the config-parser service. */
  source: string;
  templates: TemplateUse[];
  jobIds: number[];
}

/** The head of a pull request has a new plan. Its jobs are named `PR-7:main`. */
export interface PullRequestSynced {
  type: 'PullRequestSynced';
  pipelineId: number;
  pullRequest: PullRequestSummary;
  sha: string;
  plan: string;
  jobIds: number[];
}

export interface PipelineDeleted {
  type: 'PipelineDeleted';
  pipelineId: number;
}

export interface RoleGranted {
  type: 'RoleGranted';
  pipelineId: number;
  userId: number;
  username: string;
  role: PipelineRole;
}

export type PipelineEvent =
  | PipelineCreated
  | PipelineMoved
  | JobsRegistered
  | PipelineSynced
  | PullRequestSynced
  | PipelineDeleted
  | RoleGranted
  | { type: 'RoleRevoked'; pipelineId: number; username: string }
  | { type: 'PullRequestJobsArchived'; pipelineId: number; number: number }
  | { type: 'PipelineVisibilityChanged'; pipelineId: number; private: boolean }
  | { type: 'PipelineSettingsChanged'; pipelineId: number; settings: Record<string, unknown> }
  | ({ type: 'PipelineDisabled'; pipelineId: number } & StateChange)
  | ({ type: 'PipelineEnabled'; pipelineId: number } & StateChange)
  | ({ type: 'JobDisabled'; pipelineId: number; jobId: number; job: string } & StateChange)
  | ({ type: 'JobEnabled'; pipelineId: number; jobId: number; job: string } & StateChange);
