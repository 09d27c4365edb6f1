import type { Endpoint } from '../endpoint';
import { impactApi } from './impact-api';
import { validatorApi } from './validator-api';

export * from './calls';
export * from './events';
export * from './impact-api';
export * from './validator-api';

export const configParserEndpoints: Endpoint[] = [validatorApi, impactApi].flatMap(Object.values<Endpoint>);
