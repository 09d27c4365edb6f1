import type { PullPolicy, Resources } from '@pawl/executors';

export interface KubernetesSettings {
  /** The cluster is always named: by kubeconfig files, or as the one that the runner's own pod is in. */
  cluster: { kubeconfigs: string[] } | 'in-cluster';
  /** By default that of the context. */
  namespace?: string;
  /** An image with `pawl` on its PATH, from which each pod takes the build commands. */
  toolsImage: string;
  /** Without one, a pod gets no token for the cluster. */
  serviceAccount?: string;
  pullSecrets?: string[];
  nodeSelector?: Record<string, string>;
  /** The same after a restart, and different for each runner. */
  runnerId: string;
  pull: PullPolicy;
  startSeconds: number;
  /** How long a pod may go without a sign of its runner before any runner removes it. */
  orphanSeconds: number;
  maximum?: Resources;
}
