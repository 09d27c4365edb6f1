import { ApiClient } from '@pawl/api-client';
import type { Executor } from '@pawl/executors';
import { Runner } from '@pawl/runner';
import { requireGit } from '@pawl/scm';
import {
  createLogger,
  createService,
  EmbeddedNetwork,
  type Installation,
  Jwts,
  Keyring,
  type Service,
  Settings,
} from '@pawl/service-kit';
import { hostname } from 'node:os';
import { chooseExecutor } from '../runner/choose-executor';
import { openBlobStore } from './blob-store';
import { DataFolder } from './data-folder';
import { runDemo } from './demo';
import { listen } from './listen';
import { installationSecret, logLevel, publicUrl } from './process-settings';
import type { ServeOptions } from './serve-command';
import { services as definitions } from './services';
import { startMonitor } from './start-monitor';

const RUNNER_TOKEN_SECONDS = 10 * 365 * 24 * 60 * 60;

/** Runs every service and a runner in this process, until it is told to stop. */
export async function serveEmbedded(options: ServeOptions): Promise<void> {
  await requireGit();
  const folder = new DataFolder(options.dataDir);
  const givenToken = process.env['PAWL_ADMIN_TOKEN'];
  const token = givenToken ? { value: givenToken, isNew: false } : folder.keptSecret('admin-token');
  const settings = new Settings({
    ...process.env,
    PAWL_ADMIN_TOKEN: token.value,
    PAWL_SECRET: process.env['PAWL_SECRET'] || folder.keptSecret('secret').value,
  });
  const configuredUrl = settings.get(publicUrl);
  const monitor = await startMonitor(options);
  let url = '';
  const installation: Installation = {
    settings,
    keyring: new Keyring(settings.get(installationSecret)),
    network: new EmbeddedNetwork(),
    monitor,
    logger: createLogger(settings.get(logLevel)),
    blobs: openBlobStore(settings, folder.path('blobs')),
    cacheDirectory: folder.path('cache'),
    publicUrl: () => configuredUrl ?? url,
    databaseOf: (service) => ({ dialect: 'sqlite', file: folder.path(`${service}.db`) }),
  };

  const services: Service[] = [];
  let runner: Runner | undefined;
  try {
    const executor =
      options.executor === 'none' ? undefined : await chooseExecutor(options.executor, folder.path('executor'));
    for (const definition of definitions) services.push(await createService(definition, installation));
    for (const service of services) await service.prepare();
    const stopRequested = new Promise((resolve) => process.once('SIGINT', resolve).once('SIGTERM', resolve));
    url = await listen(services[0] as Service, options.host, options.port);
    for (const service of services) await service.start();
    if (monitor) monitor.phase = 'serving';
    if (executor) runner = startRunner(url, executor, folder, installation, options);

    console.log(`Pawl is listening on ${url} (executor: ${executor?.name ?? 'none'}, data: ${folder.root})`);
    if (options.demo)
      await Promise.race([runDemo(new ApiClient(url, token.value), folder.path('examples')), stopRequested]);
    if (!givenToken && (token.isNew || options.demo))
      console.log(`\n  export PAWL_URL=${url}\n  export PAWL_TOKEN=${token.value}\n`);
    await stopRequested;
  } finally {
    monitor?.close();
    await runner?.halt();
    await Promise.all(services.map((service) => service.stop()));
    for (const service of services) await service.close();
    folder.release();
  }
}

function startRunner(
  url: string,
  executor: Executor,
  folder: DataFolder,
  { keyring, logger }: Installation,
  options: ServeOptions,
): Runner {
  const name = hostname();
  const runner = new Runner({
    api: new ApiClient(url, new Jwts(keyring).sign({ kind: 'runner', name }, RUNNER_TOKEN_SECONDS)),
    name,
    executor,
    concurrency: options.concurrency,
    workDirectory: folder.path('work'),
    report: (error, activity) => logger.error({ service: 'runner', err: error }, `${activity} failed`),
  });
  runner.start();
  return runner;
}
