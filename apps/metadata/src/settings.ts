import { defineSetting, type Setting } from '@pawl/service-kit';
import * as z from 'zod';

export const MEGABYTE = 1024 * 1024;

const limit = (variable: Setting['variable'], megabytes: number, what: string): Setting<number> =>
  defineSetting(variable, z.coerce.number().positive().default(megabytes), `The most megabytes of ${what}.`);

const retention = (variable: Setting['variable'], days: number, what: string): Setting<number> =>
  defineSetting(variable, z.coerce.number().nonnegative().default(days), `The days to keep ${what}; 0 is for ever.`);

export const limits = {
  log: limit('PAWL_LOG_LIMIT_MB', 2048, "one step's log"),
  artifacts: limit('PAWL_ARTIFACT_LIMIT_MB', 2048, "one build's artifacts"),
  cache: limit('PAWL_CACHE_LIMIT_MB', 2048, 'one cached path, compressed'),
  runData: limit('PAWL_RUN_DATA_LIMIT_MB', 256, 'what one build saves with pipelinectl'),
};

export const retentions = {
  logs: retention('PAWL_LOG_RETENTION_DAYS', 365, 'logs'),
  artifacts: retention('PAWL_ARTIFACT_RETENTION_DAYS', 90, 'artifacts and pipelinectl data'),
  caches: retention('PAWL_CACHE_RETENTION_DAYS', 14, 'a cached path after its last use'),
};
