export { KubernetesExecutor } from '@pawl/kubernetes';
