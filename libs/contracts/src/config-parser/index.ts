import type { Endpoint } from '../endpoint';
import { validatorApi } from './validator-api';

export * from './calls';
export * from './events';
export * from './validator-api';

export const configParserEndpoints: Endpoint[] = [validatorApi].flatMap(Object.values<Endpoint>);
