import type { BlobStore } from '@pawl/blob-store';
import type { ServiceName } from '@pawl/contracts';
import type { DatabaseLocation } from '@pawl/database';
import type { Logger } from './logger';
import type { Network } from './messaging/network';
import type { Monitor } from './operations/monitor';
import type { Keyring } from './security/keyring';
import type { Settings } from './settings';

/** What a service is given to run in. The embedded shape and the cluster differ in nothing else. */
export abstract class Installation {
  abstract readonly settings: Settings;
  abstract readonly keyring: Keyring;
  abstract readonly network: Network;
  abstract readonly logger: Logger;
  abstract readonly monitor?: Monitor;
  abstract readonly blobs: BlobStore;
  /** For files that may vanish between starts, such as Git mirrors. */
  abstract readonly cacheDirectory: string;
  /** The address that people use, without a final slash. */
  abstract publicUrl(): string;
  abstract databaseOf(service: ServiceName): DatabaseLocation;
}
