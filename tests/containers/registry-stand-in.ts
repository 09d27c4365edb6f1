import { containerEnvironment, podman, temporaryFolder } from '@pawl/testing';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import path from 'node:path';

/** Serves one image on loopback, under any name, to one login. For the name `silent` it never answers. */
export async function startRegistry(image: string, login: string) {
  const folder = temporaryFolder();
  podman('save', '--quiet', '--format=docker-dir', `--output=${folder}/image`, image);
  const server = createServer(({ url = '', headers }, response) => {
    if (url.startsWith('/v2/silent/')) return;
    if (headers.authorization !== `Basic ${btoa(login)}`) {
      response.writeHead(401, { 'www-authenticate': 'Basic realm="test"', 'content-type': 'application/json' });
      return response.end('{"errors": [{"code": "UNAUTHORIZED", "message": "authentication required"}]}');
    }
    const blob = /\/blobs\/sha256:(\w+)$/.exec(url)?.[1];
    if (!blob) response.setHeader('content-type', 'application/vnd.docker.distribution.manifest.v2+json');
    response.end(readFileSync(path.join(folder, 'image', blob ?? 'manifest.json')));
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const host = `127.0.0.1:${(server.address() as AddressInfo).port}`;
  const settings = temporaryFolder({ conf: `[[registry]]\nlocation = "${host}"\ninsecure = true\n` });
  return {
    host,
    environment: { ...containerEnvironment(), CONTAINERS_REGISTRIES_CONF: path.join(settings, 'conf') },
    close: () => server.close().closeAllConnections(),
  };
}
