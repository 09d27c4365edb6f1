import { type DynamicModule, Module } from '@nestjs/common';
import { BlobStore } from '@pawl/blob-store';
import { Database } from '@pawl/database';
import {
  Counters,
  Documents,
  EventStore,
  Inbox,
  LogSearch,
  RebuildJobs,
  SealedLog,
  Signals,
  type Storage,
  Timers,
} from '@pawl/event-store';
import { AuditCallsController } from './audit-calls.controller';
import { Deadlines } from './deadlines';
import { Installation } from './installation';
import { Logger } from './logger';
import { Network } from './messaging/network';
import { Peers } from './messaging/peers';
import { OperationsCallsController } from './operations/operations-calls.controller';
import { StatusReader } from './operations/status-reader';
import { Jwts } from './security/jwts';
import { Keyring } from './security/keyring';
import { ServiceCallsController } from './service-calls.controller';
import { Settings } from './settings';

interface Parts {
  installation: Installation;
  storage: Storage;
  logger: Logger;
  peers: Peers;
  jwts: Jwts;
  deadlines: Deadlines;
  status: StatusReader;
}

/** What any class of any service can have injected. */
@Module({ controllers: [AuditCallsController, OperationsCallsController, ServiceCallsController] })
export class PlatformModule {
  static with({ installation, storage, logger, peers, jwts, deadlines, status }: Parts): DynamicModule {
    const providers = [
      { provide: Installation, useValue: installation },
      { provide: Settings, useValue: installation.settings },
      { provide: Keyring, useValue: installation.keyring },
      { provide: Network, useValue: installation.network },
      { provide: BlobStore, useValue: installation.blobs },
      { provide: Logger, useValue: logger },
      { provide: Peers, useValue: peers },
      { provide: Jwts, useValue: jwts },
      { provide: Deadlines, useValue: deadlines },
      { provide: StatusReader, useValue: status },
      { provide: Database, useValue: storage.database },
      { provide: EventStore, useValue: storage.store },
      { provide: SealedLog, useValue: storage.log },
      { provide: Inbox, useValue: storage.inbox },
      { provide: RebuildJobs, useValue: storage.rebuildJobs },
      { provide: LogSearch, useValue: storage.search },
      { provide: Timers, useValue: storage.timers },
      { provide: Counters, useValue: storage.counters },
      { provide: Documents, useValue: storage.documents },
      { provide: Signals, useValue: storage.signals },
    ];
    return { module: PlatformModule, global: true, providers, exports: providers };
  }
}
