import type { ContainerSettings } from './container-settings';
import type { Engine } from './engine';

type Networking = Pick<ContainerSettings, 'network' | 'endpointAddress'>;

const addressOf = ({ endpointAddress = '127.0.0.1' }: Networking): string =>
  endpointAddress.includes(':') ? `[${endpointAddress}]` : endpointAddress;

/** The options that publish ports, each on a free port of the runner. */
export function publishOptions(ports: readonly number[], settings: Networking): string[] {
  if (ports.length > 0 && settings.network === 'none')
    throw new Error(
      "This runner's containers have no network (PAWL_CONTAINER_NETWORK), so they can have no endpoints.",
    );
  return settings.network === 'host' ? [] : ports.map((port) => `--publish=${addressOf(settings)}::${port}`);
}

/** Where the ports of a running container can be reached. */
export async function endpointsOf(
  engine: Engine,
  container: string,
  ports: readonly number[],
  settings: Networking,
): Promise<Record<number, string>> {
  const endpoints: Record<number, string> = {};
  for (const port of ports) {
    const published = settings.network === 'host' ? `:${port}` : await engine.call(['port', container, `${port}/tcp`]);
    endpoints[port] = `${addressOf(settings)}:${/:(\d+)\s*$/.exec(published)?.[1]}`;
  }
  return endpoints;
}
