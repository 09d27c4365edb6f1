import type { Endpoint } from '../endpoint';
import { badgeApi } from './badge-api';
import { buildApi } from './build-api';
import { cnbApi } from './cnb-api';
import { jobApi } from './job-api';
import { lockApi } from './lock-api';
import { overviewApi } from './overview-api';
import { pipelineApi } from './pipeline-api';
import { roleApi } from './role-api';
import { runApi } from './run-api';
import { runnerApi } from './runner-api';
import { secretApi } from './secret-api';
import { sourceApi } from './source-api';
import { stageApi } from './stage-api';
import { stepApi } from './step-api';

export * from './badge-api';
export * from './build-api';
export * from './build-spec';
export * from './build-status';
export * from './calls';
export * from './cnb-api';
export * from './gate';
export * from './job-api';
export * from './listening-events';
export * from './lock-api';
export * from './notice-calls';
export * from './overview-api';
export * from './pipeline-api';
export * from './pipeline-events';
export * from './role-api';
export * from './run-api';
export * from './run-events';
export * from './runner-api';
export * from './secret-api';
export * from './secret-events';
export * from './source-api';
export * from './source-calls';
export * from './source-events';
export * from './stage-api';
export * from './step-api';
export * from './step-events';

export const workflowEndpoints: Endpoint[] = [
  badgeApi,
  cnbApi,
  roleApi,
  secretApi,
  sourceApi,
  pipelineApi,
  jobApi,
  runApi,
  buildApi,
  lockApi,
  overviewApi,
  stageApi,
  stepApi,
  runnerApi,
].flatMap(Object.values<Endpoint>);
