import type { Endpoint } from '../endpoint';
import { evidenceApi } from './evidence-api';
import { auditLogApi } from './log-api';
import { rebuildApi } from './rebuild-api';
import { sealApi } from './seal-api';

export * from './as-of';
export * from './evidence-api';
export * from './log-api';
export * from './rebuild-api';
export * from './seal-api';

export const auditEndpoints: Endpoint[] = [auditLogApi, evidenceApi, rebuildApi, sealApi].flatMap(
  Object.values<Endpoint>,
);
