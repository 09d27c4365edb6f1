import 'reflect-metadata';
import type { Type } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import type { NestFastifyApplication } from '@nestjs/platform-fastify';
import { serviceCalls, type ServiceName, upcasters } from '@pawl/contracts';
import { type ErrorReporter, openStorage, type StorageDefinition } from '@pawl/event-store';
import type { AddressInfo } from 'node:net';
import { Deadlines } from './deadlines';
import { ErrorFilter } from './http/error-filter';
import { createHttpAdapter } from './http/http-adapter';
import { trustProxy } from './http/trust-proxy';
import type { Installation } from './installation';
import { subscriberOf } from './messaging/dispatch';
import { Peers } from './messaging/peers';
import { PlatformModule } from './platform.module';
import { Jwts } from './security/jwts';
import type { Setting } from './settings';

export interface ServiceDefinition extends StorageDefinition {
  readonly name: ServiceName;
  readonly module: Type;
  /** Every setting that the service reads. They are checked before it starts. */
  readonly settings?: readonly Setting[];
}

/** The methods are in the order of a service's life. */
export interface Service {
  readonly name: ServiceName;
  /** Brings the views up to date. */
  prepare(): Promise<void>;
  /** Starts the sealer, the consumers and the timers. */
  start(): Promise<void>;
  /** Gives the port. */
  listen(host: string, port: number): Promise<number>;
  /** Finishes the work in hand and takes no more. */
  stop(): Promise<void>;
  close(): Promise<void>;
}

export async function createService(definition: ServiceDefinition, installation: Installation): Promise<Service> {
  const { name, views = [] } = definition;
  for (const setting of definition.settings ?? []) installation.settings.get(setting);

  const logger = installation.logger.child({ service: name });
  const report: ErrorReporter = (error, activity) => logger.error({ err: error }, `${activity} failed`);
  const peers = new Peers(installation.network);
  const storage = await openStorage(installation.databaseOf(name), definition, {
    upcasters,
    report,
    readLog: (source, after, limit) => peers.call(serviceCalls.readLog, { after, limit }, source as ServiceName),
    fetchDocument: async (owner, digest) =>
      (await peers.call(serviceCalls.readDocument, { digest }, owner as ServiceName)).json,
  });

  const jwts = new Jwts(installation.keyring);
  const deadlines = new Deadlines();
  const adapter = createHttpAdapter(jwts, installation.settings.get(trustProxy));
  const platform = PlatformModule.with({ installation, storage, logger, peers, jwts, deadlines });
  const app = await NestFactory.create<NestFastifyApplication>(
    { module: definition.module, imports: [platform] },
    adapter,
    {
      logger: false,
      abortOnError: false,
      bodyParser: false,
    },
  );
  app.useGlobalFilters(new ErrorFilter(logger));

  const http = adapter.getInstance();
  const strategy = installation.network.join({ name, storage, views, http, report });
  app.connectMicroservice({ strategy }, { inheritAppConfig: true });
  storage.inbox.subscribe(subscriberOf(strategy));
  await app.init();
  await http.ready();

  return {
    name,
    prepare: () => storage.rebuilder.rebuildOutdated(),
    async start() {
      storage.log.start();
      await app.startAllMicroservices();
      await storage.timers.start();
    },
    async listen(host, port) {
      await http.listen({ host, port });
      return (http.server.address() as AddressInfo).port;
    },
    async stop() {
      deadlines.expireAll();
      await app.close();
      await storage.timers.stop();
      await storage.log.stop();
    },
    close: () => storage.database.close(),
  };
}
