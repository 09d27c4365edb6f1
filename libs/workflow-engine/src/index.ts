export { type BuildRefusal, finishBuild, markUnstable, startBuild } from './build-commands';
export { remoteJobsOf } from './names';
export { planRun, rejectRun, requestRun, stopRun } from './run-commands';
export { type BuildState, type RunGroup, runGroup, type RunState } from './run-group';
export type { RunContext } from './triggers';
