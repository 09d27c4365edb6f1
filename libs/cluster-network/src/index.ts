export { ClusterNetwork } from './cluster-network';
export { networkSettings } from './settings';
