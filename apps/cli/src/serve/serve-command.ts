import { SERVICE_NAMES, type ServiceName } from '@pawl/contracts';
import { Argument, Command, Option } from 'commander';
import { type ExecutorChoice, executorOption } from '../runner/executor-option';
import { wholeNumber } from '../support/arguments';
import { DEFAULT_PORT } from '../support/connect';
import { keepHeapSmall } from '../support/keep-heap-small';

export interface ServeOptions {
  host: string;
  port: number;
  monitorPort?: number;
  dataDir: string;
  executor: ExecutorChoice | 'none';
  concurrency: number;
  demo?: boolean;
}

export function serveCommand(): Command {
  return new Command('serve')
    .description('Run the server: all of it, or one replica of one service of a cluster')
    .addArgument(new Argument('[service]', 'runs on PostgreSQL and Kafka, with no runner').choices(SERVICE_NAMES))
    .addOption(new Option('--host <address>', 'the address to listen on').env('PAWL_HOST').default('127.0.0.1'))
    .addOption(
      new Option('--port <number>', 'the port; 0 takes a free one')
        .env('PAWL_PORT')
        .default(DEFAULT_PORT)
        .argParser(wholeNumber(0, 65_535)),
    )
    .addOption(
      new Option('--monitor-port <number>', 'a port for /livez, /readyz and /metrics')
        .env('PAWL_MONITOR_PORT')
        .argParser(wholeNumber(1, 65_535)),
    )
    .addOption(
      new Option('--data-dir <dir>', 'where everything is kept; in a cluster, only blobs')
        .env('PAWL_DATA_DIR')
        .default('.pawl'),
    )
    .addOption(executorOption({ orNone: true }))
    .addOption(
      new Option('--concurrency <number>', 'how many builds run at once')
        .env('PAWL_CONCURRENCY')
        .default(4)
        .argParser(wholeNumber(1)),
    )
    .addOption(new Option('--demo', 'load and run the examples if there is no pipeline yet').env('PAWL_DEMO'))
    .action(async (service: ServiceName | undefined, options: ServeOptions) => {
      const { serveEmbedded, serveService } = await import('../bundles/server');
      keepHeapSmall();
      await (service ? serveService(service, options) : serveEmbedded(options));
    });
}
