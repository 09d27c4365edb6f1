export type { CnbHost, StartedRun } from './cnb/host';
export { type BuildResult, launch, type LaunchOptions } from './launch';
export type { BuildReporter } from './reporter';
