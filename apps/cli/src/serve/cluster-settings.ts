import { networkSettings } from '@pawl/cluster-network';
import type { ServiceName } from '@pawl/contracts';
import type { DatabaseLocation } from '@pawl/database';
import { defineSetting, type Setting, type Settings } from '@pawl/service-kit';
import * as z from 'zod';
import { installationSecret, logLevel, publicUrl } from './process-settings';

const databaseUrl = defineSetting(
  'PAWL_DATABASE_URL',
  z.url({ protocol: /^postgres(ql)?$/, error: 'it must look like postgresql://user:password@host/database' }),
  'It is the PostgreSQL database in which each service has a schema.',
);

const poolSize = defineSetting(
  'PAWL_DATABASE_POOL_SIZE',
  z.coerce.number().int().min(4).max(1000).default(10),
  'It is the most connections in the pool of one replica.',
);

export const cacheDirectory = defineSetting(
  'PAWL_CACHE_DIR',
  z.string().optional(),
  'It is a folder that this replica alone uses, for Git mirrors; a temporary one otherwise.',
);

/** Links must not depend on the replica that writes them, so a cluster has no default. */
export const clusterPublicUrl = defineSetting(
  publicUrl.variable,
  publicUrl.schema.pipe(z.string()),
  publicUrl.description,
);

/** What `pawl serve SERVICE` reads, beside the service's own settings. */
export const clusterSettings: readonly Setting[] = [
  installationSecret,
  databaseUrl,
  poolSize,
  clusterPublicUrl,
  cacheDirectory,
  logLevel,
  ...networkSettings,
];

export function postgresqlLocation(settings: Settings, service: ServiceName): DatabaseLocation {
  const schema = service.replace('-', '_');
  return { dialect: 'postgresql', url: settings.get(databaseUrl), schema, poolSize: settings.get(poolSize) };
}
