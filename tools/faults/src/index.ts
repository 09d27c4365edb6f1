export { checkHistory } from './check-history';
export { FaultyCluster } from './faulty-cluster';
export { Workload } from './workload';
