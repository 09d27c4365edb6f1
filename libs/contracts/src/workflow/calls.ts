import { defineCall } from '../call';
import type { JobVariant } from '../plan';
import type { Principal } from '../principal';
import type { UsingPipeline } from '../templates';
import type { PipelineRole } from './role-api';
import type { OfBuild } from './run-events';
import type { StepResource } from './step-api';

export interface BuildDescription extends OfBuild {
  pipelineName: string;
  sha: string;
  ended: boolean;
  variant: JobVariant;
  steps: StepResource[];
}

export const workflowCalls = {
  /** Fails with a 403 or 404 unless the caller has the role in the pipeline. */
  authorize: defineCall<{ caller: Principal; pipelineId: number; role: PipelineRole }, object>('workflow', 'authorize'),
  /** The caller's role in each of the pipelines. One that it may not read, or that does not exist, is left out. */
  rolesIn: defineCall<{ caller: Principal; pipelineIds: number[] }, Record<number, PipelineRole>>(
    'workflow',
    'rolesIn',
  ),
  /** Those of the pipelines that exist and that the caller may read. */
  readablePipelines: defineCall<{ caller: Principal; pipelineIds: number[] }, UsingPipeline[]>(
    'workflow',
    'readablePipelines',
  ),
  endOfBuild: defineCall<{ buildId: number }, { endTime?: string }>('workflow', 'endOfBuild'),
  /** With a caller, it fails unless that one may read the build. */
  describeBuild: defineCall<{ buildId: number; caller?: Principal }, BuildDescription>('workflow', 'describeBuild'),
};
