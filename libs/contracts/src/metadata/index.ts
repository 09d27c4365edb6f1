import type { Endpoint } from '../endpoint';
import { artifactApi } from './artifact-api';
import { cacheApi } from './cache-api';
import { itemApi } from './item-api';
import { logApi } from './log-api';
import { metaApi } from './meta-api';
import { runDataApi } from './run-data-api';

export * from './artifact-api';
export * from './cache-api';
export * from './calls';
export * from './events';
export * from './item-api';
export * from './log-api';
export * from './meta-api';
export * from './run-data-api';

export const metadataEndpoints: Endpoint[] = [artifactApi, cacheApi, itemApi, logApi, metaApi, runDataApi].flatMap(
  Object.values<Endpoint>,
);
