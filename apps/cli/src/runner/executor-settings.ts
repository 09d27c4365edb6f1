import { StartupError } from '@pawl/contracts';
import { type ContainerSettings, digestOf } from '@pawl/executors';
import type { KubernetesSettings } from '@pawl/kubernetes';
import { hostname } from 'node:os';
import path from 'node:path';
import * as z from 'zod';
import { distDirectory } from '../support/installed-files';

const text = z.string().optional();
const amount = z.coerce.number().positive().optional();
const seconds = z.coerce.number().min(1).max(86_400);
const list = z.string().transform((entries) => entries.split(/[\s,]+/).filter(Boolean));
const labels = list
  .pipe(z.array(z.string().regex(/^[^=]+=[^=]*$/, 'expected name=value')))
  .transform((pairs) => Object.fromEntries(pairs.map((pair) => pair.split('=') as [string, string])));

// The settings of the service kit would bring Nest into `pawl run`.
function read<T>(variable: string, schema: z.ZodType<T>): T {
  const result = schema.safeParse(process.env[variable] || undefined);
  if (result.success) return result.data;
  throw new StartupError(`${variable} is not valid (${result.error.issues[0]?.message}).`);
}

function imageSettings(): Pick<ContainerSettings, 'pull' | 'startSeconds' | 'maximum'> {
  const memoryGiB = read('PAWL_MAX_MEMORY_GIB', amount);
  return {
    pull: read('PAWL_PULL', z.enum(['missing', 'always', 'never']).default('missing')),
    startSeconds: read('PAWL_START_SECONDS', seconds.default(600)),
    maximum: { cpus: read('PAWL_MAX_CPUS', amount), memoryMiB: memoryGiB && Math.ceil(memoryGiB * 1024) },
  };
}

export function containerSettings(stateDirectory: string): ContainerSettings {
  return {
    ...imageSettings(),
    distDirectory,
    stateDirectory,
    engine: read('PAWL_CONTAINER_ENGINE', text),
    network: read('PAWL_CONTAINER_NETWORK', text),
    endpointAddress: read('PAWL_CONTAINER_ENDPOINT_ADDRESS', text),
    keepDays: read('PAWL_CONTAINER_KEEP_DAYS', z.coerce.number().int().min(0).default(30)),
    onLeftover: ({ message }) => console.error(`Removing an unused volume or image failed: ${message}`),
    socket: read(
      'PAWL_CONTAINER_SOCKET',
      z
        .string()
        .regex(/^\/[^:]+$/, 'expected an absolute path')
        .optional(),
    ),
  };
}

export function kubernetesSettings(stateDirectory: string): KubernetesSettings {
  const kubeconfigs = read('KUBECONFIG', text)?.split(path.delimiter).filter(Boolean);
  if (!kubeconfigs && !read('KUBERNETES_SERVICE_HOST', text))
    throw new StartupError('The kubernetes executor needs KUBECONFIG, unless the runner is in a pod itself.');
  const toolsImage = read('PAWL_KUBERNETES_TOOLS_IMAGE', text);
  if (!toolsImage)
    throw new StartupError(
      "PAWL_KUBERNETES_TOOLS_IMAGE is not set. It names Pawl's image, from which pods take `meta`.",
    );
  return {
    ...imageSettings(),
    cluster: kubeconfigs ? { kubeconfigs } : 'in-cluster',
    toolsImage,
    namespace: read('PAWL_KUBERNETES_NAMESPACE', text),
    serviceAccount: read('PAWL_KUBERNETES_SERVICE_ACCOUNT', text),
    pullSecrets: read('PAWL_KUBERNETES_PULL_SECRETS', list.optional()),
    nodeSelector: read('PAWL_KUBERNETES_NODE_SELECTOR', labels.optional()),
    orphanSeconds: read('PAWL_KUBERNETES_ORPHAN_SECONDS', seconds.default(300)),
    runnerId: digestOf(hostname(), path.resolve(stateDirectory)),
  };
}
