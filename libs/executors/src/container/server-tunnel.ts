import { once } from 'node:events';
import { chmod, mkdir, mkdtemp, rm } from 'node:fs/promises';
import { connect, createServer, type Socket } from 'node:net';
import { tmpdir } from 'node:os';
import path from 'node:path';

const MOUNT_POINT = '/opt/pawl-server';
export const TUNNEL_SOCKET = `${MOUNT_POINT}/socket`;

export interface ServerTunnel {
  /** The value of a `--volume` option. */
  mount: string;
  close(): Promise<void>;
}

/**
 * Lets a container reach a server on the runner's loopback address, and nothing else there: a socket in a mounted folder
 * leads to that one port.
 */
export async function openServerTunnel(serverUrl: string): Promise<ServerTunnel> {
  const { hostname, port, protocol } = new URL(serverUrl);
  const address = { host: hostname.replace(/^\[|\]$/g, ''), port: Number(port || (protocol === 'https:' ? 443 : 80)) };
  const sockets = new Set<Socket>();
  const server = createServer({ allowHalfOpen: true }, (inner) => {
    const outer = connect({ ...address, allowHalfOpen: true });
    sockets.add(inner);
    inner.on('error', () => undefined).on('close', () => sockets.delete(inner) && outer.destroy());
    outer.on('error', () => inner.destroy());
    inner.pipe(outer).pipe(inner);
  });
  server.maxConnections = 256;

  // Any user of the image may connect, while the private folder above keeps the machine's other users out.
  const folder = await mkdtemp(path.join(tmpdir(), 'pawl-'));
  const shared = path.join(folder, 'shared');
  await mkdir(shared);
  await chmod(shared, 0o755);
  await once(server.listen({ path: path.join(shared, 'socket'), readableAll: true, writableAll: true }), 'listening');
  return {
    mount: `${shared}:${MOUNT_POINT}:ro,z`,
    async close() {
      server.close();
      for (const socket of sockets) socket.destroy();
      await rm(folder, { recursive: true, force: true });
    },
  };
}
