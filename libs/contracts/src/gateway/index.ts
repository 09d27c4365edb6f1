import type { Endpoint } from '../endpoint';
import { authApi } from './auth-api';
import { changesApi } from './changes-api';
import { documentationApi } from './documentation-api';
import { operationsApi } from './operations-api';
import { pipelineTokenApi, runnerTokenApi, tokenApi } from './token-api';
import { userApi } from './user-api';

export * from './auth-api';
export * from './calls';
export * from './changes-api';
export * from './documentation-api';
export * from './events';
export * from './operations-api';
export * from './token-api';
export * from './user-api';

export const gatewayEndpoints: Endpoint[] = [
  authApi,
  changesApi,
  documentationApi,
  operationsApi,
  pipelineTokenApi,
  runnerTokenApi,
  tokenApi,
  userApi,
].flatMap(Object.values<Endpoint>);
