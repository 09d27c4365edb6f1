import type { Endpoint } from '../endpoint';
import { authApi } from './auth-api';

export * from './auth-api';

export const gatewayEndpoints: Endpoint[] = [authApi].flatMap(Object.values<Endpoint>);
