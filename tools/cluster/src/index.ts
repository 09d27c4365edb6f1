export { freePort } from './free-port';
export { type Endpoints, Infrastructure } from './infrastructure';
export { LocalCluster, type LocalClusterOptions } from './local-cluster';
export { createDatabase } from './postgresql';
export { Process } from './process';
