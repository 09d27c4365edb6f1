export { KubernetesExecutor } from './kubernetes-executor';
export type { KubernetesSettings } from './kubernetes-settings';
