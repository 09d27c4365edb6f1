import type { V1Pod } from '@kubernetes/client-node';
import {
  type Executor,
  parseImage,
  registryLogin,
  removeFolder,
  type Sandbox,
  type SandboxRequest,
  unsupported,
} from '@pawl/executors';
import { randomUUID } from 'node:crypto';
import { Cluster } from './cluster';
import type { KubernetesSettings } from './kubernetes-settings';
import { hasExpired, hasOwnSecret, podOf, RUNNER_LABEL } from './pod-manifest';
import { PodSandbox } from './pod-sandbox';

/** Runs each build in a pod of its own, driven through `exec`. */
export class KubernetesExecutor implements Executor {
  readonly name = 'kubernetes';
  private readonly cluster: Cluster;
  private readonly foldersInUse = new Set<string>();
  private sweeping?: NodeJS.Timeout;

  constructor(private readonly settings: KubernetesSettings) {
    this.cluster = new Cluster(settings);
  }

  async open(request: SandboxRequest): Promise<Sandbox> {
    const { buildId, directory, image, credentials } = request;
    this.refuseWhatPodsLack(request);
    this.foldersInUse.add(directory);

    const name = `pawl-${buildId}-${randomUUID().slice(0, 8)}`;
    const pod = podOf(name, request, this.settings);
    const sandbox = new PodSandbox(this.cluster, name, request, this.settings);
    try {
      if (credentials)
        await this.cluster.createSecret({
          apiVersion: 'v1',
          kind: 'Secret',
          metadata: { name, labels: pod.metadata?.labels },
          type: 'kubernetes.io/dockerconfigjson',
          stringData: { '.dockerconfigjson': JSON.stringify(registryLogin(image, credentials)) },
        });
      await this.cluster.createPod(pod);
      await sandbox.waitUntilRunning();
      return sandbox;
    } catch (error) {
      this.foldersInUse.delete(directory);
      // A pod that cannot be deleted now expires.
      await sandbox.close().catch(() => undefined);
      throw error;
    }
  }

  runImage(): Promise<never> {
    return Promise.reject(unsupported(this.name, "run an image's entrypoint"));
  }

  buildImage(): Promise<never> {
    return Promise.reject(unsupported(this.name, 'build images'));
  }

  release(directory: string): Promise<void> {
    this.foldersInUse.delete(directory);
    return removeFolder(directory);
  }

  /** Removes this runner's own pods now, and from now on those of runners that never came back. */
  async removeOrphans(): Promise<void> {
    const { runnerId, orphanSeconds } = this.settings;
    const sweep = (): void => void this.removePods(hasExpired).catch(() => undefined);
    this.sweeping ??= setInterval(sweep, orphanSeconds * 1000).unref();
    await this.removePods((pod) => pod.metadata?.labels?.[RUNNER_LABEL] === runnerId || hasExpired(pod));
  }

  private async removePods(isOrphan: (pod: V1Pod) => boolean): Promise<void> {
    for (const pod of (await this.cluster.listPods(RUNNER_LABEL)).filter(isOrphan))
      await this.cluster.remove(pod.metadata?.name ?? '', { withSecret: hasOwnSecret(pod) });
  }

  private refuseWhatPodsLack({ image, directory, mounts = [], engineSocket }: SandboxRequest): void {
    parseImage(image);
    if (mounts.length > 0) throw unsupported(this.name, 'mount volumes');
    if (engineSocket) throw unsupported(this.name, 'provide a container engine');
    if (this.foldersInUse.has(directory)) throw unsupported(this.name, 'run a second image in one build');
  }
}
