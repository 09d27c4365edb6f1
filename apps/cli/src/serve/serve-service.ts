import { ClusterNetwork } from '@pawl/cluster-network';
import type { ServiceName } from '@pawl/contracts';
import { TransientError } from '@pawl/database';
import {
  createLogger,
  createService,
  type Installation,
  Keyring,
  type Logger,
  type Service,
  type ServiceDefinition,
  Settings,
} from '@pawl/service-kit';
import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { openBlobStore } from './blob-store';
import { cacheDirectory, clusterPublicUrl, clusterSettings, postgresqlLocation } from './cluster-settings';
import { listen } from './listen';
import { installationSecret, logLevel } from './process-settings';
import type { ServeOptions } from './serve-command';
import { services } from './services';
import { startMonitor } from './start-monitor';

const RETRY_MS = 1000;
/** Kubernetes kills a pod after 30 s by default. What is cut off here is taken up by another replica. */
const SHUTDOWN_MS = 20_000;

/** Runs one replica of one service of a cluster, until it is told to stop. */
export async function serveService(name: ServiceName, options: ServeOptions): Promise<void> {
  const definition = services.find((each) => each.name === name) as ServiceDefinition;
  const settings = new Settings(process.env);
  for (const setting of clusterSettings) settings.get(setting);
  const keyring = new Keyring(settings.get(installationSecret));
  const network = new ClusterNetwork(settings, keyring);
  const rootLogger = createLogger(settings.get(logLevel));
  const logger = rootLogger.child({ service: name });

  const stopping = new AbortController();
  const stopRequested = new Promise((resolve) => stopping.signal.addEventListener('abort', resolve));
  process.once('SIGINT', () => stopping.abort()).once('SIGTERM', () => stopping.abort());
  void stopRequested.then(() => setTimeout(() => process.exit(), SHUTDOWN_MS).unref());

  const monitor = await startMonitor(options);
  const cache = settings.get(cacheDirectory) ?? (await mkdtemp(path.join(tmpdir(), `pawl-${name}-`)));
  let service: Service | undefined;
  try {
    const installation: Installation = {
      settings,
      keyring,
      network,
      monitor,
      logger: rootLogger,
      blobs: openBlobStore(settings, path.resolve(options.dataDir, 'blobs')),
      cacheDirectory: cache,
      publicUrl: () => settings.get(clusterPublicUrl),
      databaseOf: (owner) => postgresqlLocation(settings, owner),
    };
    const created = await patiently(logger, stopping.signal, () => createService(definition, installation));
    service = created;
    const url = await listen(created, options.host, options.port);
    await patiently(logger, stopping.signal, () => created.prepare());
    await created.start();
    if (monitor) monitor.phase = 'serving';
    logger.info({ url }, 'ready');
    await stopRequested;
    logger.info({}, 'stopping');
  } catch (error) {
    if (!stopping.signal.aborted) throw error;
  } finally {
    stopping.abort();
    if (monitor) monitor.phase = 'stopping';
    await service?.stop();
    await service?.close();
    monitor?.close();
    if (!settings.get(cacheDirectory)) await rm(cache, { recursive: true, force: true });
  }
}

/** The parts of a cluster start in any order. */
async function patiently<T>(logger: Logger, signal: AbortSignal, work: () => Promise<T>): Promise<T> {
  for (; ; await sleep(RETRY_MS, undefined, { signal })) {
    try {
      return await work();
    } catch (error) {
      if (!(error instanceof TransientError)) throw error;
      logger.warn({ reason: error.message }, 'starting has to wait');
    }
  }
}
