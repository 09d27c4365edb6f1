import { StartupError } from '@pawl/contracts';
import type { Service } from '@pawl/service-kit';

/** Gives the address at which this machine reaches the server. */
export async function listen(
  server: Pick<Service, 'listen'>,
  host: string,
  port: number,
  flag = '--port',
): Promise<string> {
  try {
    const bound = await server.listen(host, port);
    const local = host === '0.0.0.0' || host === '::' ? '127.0.0.1' : host;
    return `http://${local.includes(':') ? `[${local}]` : local}:${bound}`;
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    if (code === 'EADDRINUSE')
      throw new StartupError(`Port ${port} on ${host} is already in use; choose another with ${flag}.`);
    throw new StartupError(`Pawl cannot listen on port ${port} of ${host} (${code ?? message}).`);
  }
}
