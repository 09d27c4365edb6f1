import {
  ApiException,
  CoreV1Api,
  Exec,
  KubeConfig,
  PatchStrategy,
  setHeaderOptions,
  type V1Pod,
  type V1Secret,
} from '@kubernetes/client-node';
import type { Connection } from '@pawl/executors';
import { setTimeout as sleep } from 'node:timers/promises';
import { connectTo } from './exec-connection';
import type { KubernetesSettings } from './kubernetes-settings';

const ANSWER_SECONDS = 30;

export class ClusterError extends Error {
  constructor(
    message: string,
    /** Undefined if there was no answer. */
    readonly status?: number,
  ) {
    super(message);
  }

  get isTemporary(): boolean {
    return this.status === undefined || this.status === 429 || this.status >= 500;
  }
}

/** The few calls that Pawl makes, in one namespace, each with a deadline and an error in plain words. */
export class Cluster {
  readonly namespace: string;
  private readonly config = new KubeConfig();
  private readonly api: CoreV1Api;

  constructor({ cluster, namespace }: KubernetesSettings) {
    // Never `loadFromDefault`, which guesses: builds must not land in whichever cluster someone last used.
    if (cluster === 'in-cluster') this.config.loadFromCluster();
    else for (const file of cluster.kubeconfigs) this.load(file);
    if (!this.config.getCurrentCluster()) throw new Error('The kubeconfig has no current context with a cluster.');
    this.namespace = namespace ?? this.config.getContextObject(this.config.currentContext)?.namespace ?? 'default';
    this.api = this.config.makeApiClient(CoreV1Api);
  }

  createPod(body: V1Pod): Promise<V1Pod> {
    const { namespace } = this;
    return this.ask('create a pod', this.api.createNamespacedPod({ namespace, body, fieldValidation: 'Strict' }));
  }

  createSecret(body: V1Secret): Promise<V1Secret> {
    const { namespace } = this;
    return this.ask('create a secret', this.api.createNamespacedSecret({ namespace, body, fieldValidation: 'Strict' }));
  }

  readPod(name: string): Promise<V1Pod> {
    return this.ask(`read the pod ${name}`, this.api.readNamespacedPod({ namespace: this.namespace, name }));
  }

  async listPods(labelSelector: string): Promise<V1Pod[]> {
    const { namespace } = this;
    return (await this.ask('list pods', this.api.listNamespacedPod({ namespace, labelSelector }))).items;
  }

  async annotatePod(name: string, annotations: Record<string, string>): Promise<void> {
    const request = { namespace: this.namespace, name, body: { metadata: { annotations } } };
    const asMerge = setHeaderOptions('Content-Type', PatchStrategy.MergePatch);
    await this.ask(`annotate the pod ${name}`, this.api.patchNamespacedPod(request, asMerge));
  }

  /** Also removes the secret that a pod with a registry login has under its own name. */
  async remove(name: string, { withSecret }: { withSecret: boolean }): Promise<void> {
    const request = { namespace: this.namespace, name };
    const ignoreAbsence = (error: ClusterError): void => {
      if (error.status !== 404) throw error;
    };
    if (withSecret) await this.ask('delete a secret', this.api.deleteNamespacedSecret(request)).catch(ignoreAbsence);
    await this.ask(`delete the pod ${name}`, this.api.deleteNamespacedPod(request)).catch(ignoreAbsence);
  }

  exec(pod: string, container: string, command: readonly string[]): Connection {
    return connectTo((output, errors, input, onStatus) =>
      this.ask(
        `run a command in the pod ${pod}`,
        new Exec(this.config).exec(
          this.namespace,
          pod,
          container,
          [...command],
          output,
          errors,
          input,
          false,
          onStatus,
        ),
      ),
    );
  }

  private load(file: string): void {
    const part = new KubeConfig();
    try {
      part.loadFromFile(file);
    } catch (error) {
      // A parser's message goes on to quote the file, which holds keys.
      throw new Error(`The kubeconfig ${file} cannot be read: ${(error as Error).message.split('\n')[0]}`, {
        cause: error,
      });
    }
    this.config.mergeConfig(part, Boolean(this.config.currentContext));
  }

  private async ask<T>(action: string, request: Promise<T>): Promise<T> {
    const answered = new AbortController();
    const late = async (): Promise<never> => {
      await sleep(ANSWER_SECONDS * 1000, undefined, { signal: answered.signal });
      throw new Error(`no answer within ${ANSWER_SECONDS} seconds`);
    };
    try {
      return await Promise.race([request, late()]);
    } catch (error) {
      if (!(error instanceof ApiException))
        throw new ClusterError(`Pawl could not ${action}: ${(error as Error).message}`);
      throw new ClusterError(`Kubernetes refused to ${action} (${error.code}): ${reasonOf(error.body)}`, error.code);
    } finally {
      answered.abort();
    }
  }
}

function reasonOf(body: unknown): string {
  try {
    return ((typeof body === 'string' ? JSON.parse(body) : body) as { message: string }).message;
  } catch {
    return String(body).slice(0, 500);
  }
}
