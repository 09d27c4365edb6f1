export {
  annotateBuild,
  type BuildCommand,
  type BuildRefusal,
  claimBuild,
  finishBuild,
  markUnstable,
  startBuild,
} from './build-commands';
export type { Gate, RunContext } from './context';
export { explainJob } from './explain';
export {
  describeWait,
  displaceBuild,
  forceBuild,
  freeLock,
  type LockRefusal,
  nextReviewOf,
  reviewClaim,
  takeLock,
} from './gate/gate-commands';
export { NAMED_LOCK } from './gate/gate-request';
export { entriesOf, LockBoard, type LockEntry } from './gate/lock-board';
export { lineageOf } from './lineage';
export { isTeardown, jobKey, remoteJobsOf, setupOf, teardownOf } from './names';
export { jobsInReach, proposalOf } from './proposal';
export { documentsOfGroup, type ReplayDifference, replayGroup } from './replay';
export { approveRun, planRun, rejectRun, requestRun, stopRun } from './run-commands';
export { type BuildState, JOB_CLAIM, jobOf, type RunGroup, runGroup, type RunState, verdictOf } from './run-group';
export { nextCrontab, nextScheduled } from './schedule';
export { startsAnything } from './start-points';
export { flagOf, workflowOf } from './workflow';
