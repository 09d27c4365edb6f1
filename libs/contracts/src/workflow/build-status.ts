export const FINAL_STATUSES = ['SUCCESS', 'FAILURE', 'ABORTED', 'UNSTABLE', 'COLLAPSED'] as const;
export const BUILD_STATUSES = ['CREATED', 'QUEUED', 'BLOCKED', 'FROZEN', 'RUNNING', ...FINAL_STATUSES] as const;
/** A run is SKIPPED if it ends with no build, or with none but collapsed ones. */
export const RUN_STATUSES = ['CREATED', 'IN_PROGRESS', 'SUCCESS', 'FAILURE', 'ABORTED', 'SKIPPED'] as const;

/** A running build can be UNSTABLE too; it has ended when it has an end time. */
export type FinalStatus = (typeof FINAL_STATUSES)[number];
export type BuildStatus = (typeof BUILD_STATUSES)[number];
export type RunStatus = (typeof RUN_STATUSES)[number];
export type FinalRunStatus = Exclude<RunStatus, 'CREATED' | 'IN_PROGRESS'>;

export function isFinalRunStatus(status: RunStatus): status is FinalRunStatus {
  return status !== 'CREATED' && status !== 'IN_PROGRESS';
}
