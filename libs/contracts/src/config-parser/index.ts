import type { Endpoint } from '../endpoint';
import { impactApi } from './impact-api';
import { inspectionApi } from './inspection-api';
import { validatorApi } from './validator-api';

export * from './calls';
export * from './events';
export * from './impact-api';
export * from './inspection-api';
export * from './validator-api';

export const configParserEndpoints: Endpoint[] = [validatorApi, impactApi, inspectionApi].flatMap(
  Object.values<Endpoint>,
);
