import 'reflect-metadata';
import type { Type } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import type { NestFastifyApplication } from '@nestjs/platform-fastify';
import { serviceCalls, type ServiceName, upcasters } from '@pawl/contracts';
import { openStorage, type StorageDefinition } from '@pawl/event-store';
import type { AddressInfo } from 'node:net';
import { Deadlines } from './deadlines';
import { createErrorReporter } from './error-reporter';
import { drainWhile } from './http/drain-while';
import { ErrorFilter } from './http/error-filter';
import { createHttpAdapter } from './http/http-adapter';
import { trustProxy } from './http/trust-proxy';
import type { Installation } from './installation';
import { sourcesOf, subscriberOf } from './messaging/dispatch';
import { Peers } from './messaging/peers';
import type { Gauge } from './operations/monitor';
import { StatusReader } from './operations/status-reader';
import { PlatformModule } from './platform.module';
import { Jwts } from './security/jwts';
import type { Setting } from './settings';

export interface ServiceDefinition extends StorageDefinition {
  readonly name: ServiceName;
  readonly module: Type;
  /** Every setting that the service reads. They are checked before it starts. */
  readonly settings?: readonly Setting[];
  readonly gauges?: readonly Gauge[];
}

export function settingsOf({ settings = [] }: ServiceDefinition): Setting[] {
  return [trustProxy, ...settings];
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
  const { name, views = [], gauges = [] } = definition;
  for (const setting of settingsOf(definition)) installation.settings.get(setting);

  const logger = installation.logger.child({ service: name });
  const report = createErrorReporter(logger);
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
  const status = new StatusReader(storage, peers);
  const adapter = createHttpAdapter(jwts, installation.settings.get(trustProxy));
  const platform = PlatformModule.with({ installation, storage, logger, peers, jwts, deadlines, status });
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
  const member = { name, storage, views, http, report };
  const strategy = installation.network.join(member);
  app.connectMicroservice({ strategy }, { inheritAppConfig: true });
  storage.inbox.subscribe(subscriberOf(strategy));
  status.sources = sourcesOf(strategy, views);
  installation.monitor?.watch({ ...member, transport: strategy, status, gauges });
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
      await drainWhile(http.server, app.close());
      await storage.timers.stop();
      await storage.log.stop();
    },
    close: () => storage.database.close(),
  };
}
