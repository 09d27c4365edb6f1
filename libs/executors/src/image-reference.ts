import type { RegistryCredentials } from './executor';

const DOCKER_HUB = 'docker.io';
const HOST = /^(?:[a-z\d][a-z\d.-]*|\[[\da-f:]+\])(?::\d+)?$/i;
const NAME = /^[a-z\d][a-z\d._-]*(?:\/[a-z\d][a-z\d._-]*)*(?::\w[\w.-]{0,127})?(?:@[a-z\d]+:[\da-f]{32,})?$/;

/**
 * Reads an image's name as Docker does. The full name keeps Podman from asking which registry is meant, and from taking
 * `dir:x` or `oci-archive:x` for a file of the runner.
 */
export function parseImage(image: string): { registry: string; fullName: string } {
  const [first = '', ...others] = image.split('/');
  const hasRegistry = others.length > 0 && (/[.:]/.test(first) || first === 'localhost');
  const [registry, name] = hasRegistry ? [first, others.join('/')] : [DOCKER_HUB, image];
  if (!HOST.test(registry) || !NAME.test(name))
    throw new Error(`${JSON.stringify(image)} is not the name of an image, such as node:20 or example.com/team/app:1.`);
  const isOfficial = registry === DOCKER_HUB && !name.includes('/');
  return { registry, fullName: `${registry}/${isOfficial ? 'library/' : ''}${name}` };
}

/** The config.json that Docker, Podman and Kubernetes all read. */
export function registryLogin(image: string, { user, password }: RegistryCredentials): { auths: object } {
  const { registry } = parseImage(image);
  const key = registry === DOCKER_HUB ? 'https://index.docker.io/v1/' : registry;
  return { auths: { [key]: { auth: Buffer.from(`${user}:${password}`).toString('base64') } } };
}
