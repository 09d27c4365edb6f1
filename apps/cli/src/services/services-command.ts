import { operationsApi, type ParkedMessage, SERVICE_NAMES, type ServiceName } from '@pawl/contracts';
import { Argument, Command, Option } from 'commander';
import { jsonOption } from '../support/arguments';
import { connect } from '../support/connect';
import { print, table } from '../support/output';

interface Options {
  json?: boolean;
  source?: ServiceName;
  stream?: string;
}

export function servicesCommand(): Command {
  const services = new Command('services').description("Look after a server's services, as an administrator");
  services
    .command('status')
    .description("Show each service's consumer lag and parked messages")
    .addOption(jsonOption())
    .action(showStatus);
  services
    .command('parked')
    .description('List the events that could not be consumed')
    .addArgument(new Argument('[service]', 'all unless given').choices(SERVICE_NAMES))
    .addOption(jsonOption())
    .action(listParked);
  services
    .command('retry')
    .description("Consume a service's parked events again")
    .addArgument(new Argument('<service>').choices(SERVICE_NAMES))
    .addOption(new Option('--source <service>', 'only the events of this service').choices(SERVICE_NAMES))
    .option('--stream <name>', 'only the events of this stream')
    .addOption(jsonOption())
    .action(retry);
  return services;
}

async function showStatus(options: Options): Promise<void> {
  const all = await connect().call(operationsApi.services, {});
  const rows = all.map(({ name, status, error }) => [
    name,
    status?.events,
    status?.parked,
    status?.waitingTimers,
    error ?? status?.consumers.map(({ source, lag }) => `${source} ${lag ?? '?'}`).join(', '),
  ]);
  print(options, all, table([['SERVICE', 'EVENTS', 'PARKED', 'WAITING TIMERS', 'LAG'], ...rows]));
  if (all.some(({ status }) => status?.parked !== 0)) process.exitCode = 1;
}

async function listParked(only: ServiceName | undefined, options: Options): Promise<void> {
  const parked: (ParkedMessage & { service: ServiceName })[] = [];
  for (const service of only ? [only] : SERVICE_NAMES) {
    for (const message of await connect().call(operationsApi.parked, { params: { service } }))
      parked.push({ service, ...message });
  }
  const rows = parked.map((each) => [each.service, each.source, each.stream, each.version, each.type, each.error]);
  const header = ['SERVICE', 'SOURCE', 'STREAM', 'VERSION', 'TYPE', 'ERROR'];
  print(options, parked, parked.length > 0 ? table([header, ...rows]) : 'Nothing is parked.');
}

async function retry(service: ServiceName, options: Options): Promise<void> {
  const body = { source: options.source, stream: options.stream };
  const results = await connect().call(operationsApi.retryParked, { params: { service }, body });
  const lines = results.map(
    ({ source, stream, retried, error }) => `${source} ${stream}: ${retried} consumed${error ? `, then ${error}` : ''}`,
  );
  print(options, results, lines.join('\n') || 'Nothing is parked there.');
  if (results.some(({ error }) => error !== undefined)) process.exitCode = 1;
}
