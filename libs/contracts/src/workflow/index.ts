import type { Endpoint } from '../endpoint';
import { buildApi } from './build-api';
import { jobApi } from './job-api';
import { pipelineApi } from './pipeline-api';
import { runApi } from './run-api';
import { runnerApi } from './runner-api';
import { stepApi } from './step-api';

export * from './build-api';
export * from './build-spec';
export * from './build-status';
export * from './calls';
export * from './gate';
export * from './job-api';
export * from './listening-events';
export * from './pipeline-api';
export * from './pipeline-events';
export * from './run-api';
export * from './run-events';
export * from './runner-api';
export * from './source-calls';
export * from './step-api';
export * from './step-events';

export const workflowEndpoints: Endpoint[] = [pipelineApi, jobApi, runApi, buildApi, stepApi, runnerApi].flatMap(
  Object.values<Endpoint>,
);
