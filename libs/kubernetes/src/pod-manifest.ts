import type { V1Pod, V1ResourceRequirements } from '@kubernetes/client-node';
import {
  KEEP_ALIVE,
  type Resources,
  SANDBOX_DIRECTORY,
  type SandboxRequest,
  TOOLKIT_DIRECTORY,
  withinLimits,
} from '@pawl/executors';
import type { KubernetesSettings } from './kubernetes-settings';

export const BUILD_CONTAINER = 'build';
export const RUNNER_LABEL = 'pawl/runner';
const EXPIRY_ANNOTATION = 'pawl/expires';
const PULL_POLICIES = { missing: 'IfNotPresent', always: 'Always', never: 'Never' };

export const expiryIn = (seconds: number): Record<string, string> => ({
  [EXPIRY_ANNOTATION]: new Date(Date.now() + seconds * 1000).toISOString(),
});

export const hasExpired = ({ metadata }: V1Pod): boolean =>
  Date.parse(metadata?.annotations?.[EXPIRY_ANNOTATION] ?? '') < Date.now();

export const hasOwnSecret = ({ metadata, spec }: V1Pod): boolean =>
  spec?.imagePullSecrets?.some(({ name }) => name === metadata?.name) ?? false;

/** The pod only idles. Steps, variables and secrets reach it later, through the input of `exec`. */
export function podOf(name: string, request: SandboxRequest, settings: KubernetesSettings): V1Pod {
  const resources = requirementsOf(withinLimits(request.resources, settings.maximum));
  const pullSecrets = [...(request.credentials ? [name] : []), ...(settings.pullSecrets ?? [])];
  return {
    apiVersion: 'v1',
    kind: 'Pod',
    metadata: {
      name,
      labels: {
        'app.kubernetes.io/managed-by': 'pawl',
        [RUNNER_LABEL]: settings.runnerId,
        'pawl/build': String(request.buildId),
      },
      annotations: { ...expiryIn(settings.orphanSeconds), 'cluster-autoscaler.kubernetes.io/safe-to-evict': 'false' },
    },
    spec: {
      restartPolicy: 'Never',
      terminationGracePeriodSeconds: 1,
      enableServiceLinks: false,
      serviceAccountName: settings.serviceAccount,
      automountServiceAccountToken: settings.serviceAccount !== undefined,
      nodeSelector: settings.nodeSelector,
      imagePullSecrets: pullSecrets.map((secret) => ({ name: secret })),
      volumes: [
        { name: 'build', emptyDir: {} },
        { name: 'tools', emptyDir: {} },
      ],
      initContainers: [
        {
          name: 'tools',
          image: settings.toolsImage,
          command: ['pawl', 'runner', 'install-tools', TOOLKIT_DIRECTORY],
          terminationMessagePolicy: 'FallbackToLogsOnError',
          // A quota wants them on every container, and those of an init container add nothing to the pod's.
          resources,
          volumeMounts: [{ name: 'tools', mountPath: TOOLKIT_DIRECTORY }],
        },
      ],
      containers: [
        {
          name: BUILD_CONTAINER,
          image: request.image,
          imagePullPolicy: PULL_POLICIES[settings.pull],
          command: ['/bin/sh', '-c', KEEP_ALIVE],
          stdin: true,
          resources,
          volumeMounts: [
            { name: 'build', mountPath: SANDBOX_DIRECTORY },
            { name: 'tools', mountPath: TOOLKIT_DIRECTORY, readOnly: true },
          ],
        },
      ],
    },
  };
}

function requirementsOf({ cpus, memoryMiB, diskGiB }: Resources): V1ResourceRequirements {
  const amounts = {
    ...(cpus && { cpu: `${Math.ceil(cpus * 1000)}m` }),
    ...(memoryMiB && { memory: `${Math.ceil(memoryMiB)}Mi` }),
    ...(diskGiB && { 'ephemeral-storage': `${Math.ceil(diskGiB * 1024)}Mi` }),
  };
  return { requests: amounts, limits: amounts };
}
