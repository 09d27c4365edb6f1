import type { Endpoint } from '../endpoint';
import { logApi } from './log-api';
import { metaApi } from './meta-api';

export * from './events';
export * from './log-api';
export * from './meta-api';

export const metadataEndpoints: Endpoint[] = [logApi, metaApi].flatMap(Object.values<Endpoint>);
