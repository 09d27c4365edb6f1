import { type CnbBuildFacts, IMAGE_STEP } from '../cnb-plan';
import type { JobVariant } from '../plan';
import type { Origin, Repository } from '../repository';
import type { OfBuild, PullRequest } from './run-events';

const DEFAULT_GRACE_SECONDS = 60;
const MAX_GRACE_SECONDS = 120;
const DEFAULT_TIMEOUT_MINUTES = 90;

/** All that the launcher needs to know to run one build. */
export interface BuildSpec extends OfBuild {
  pipelineName: string;
  repository: Repository;
  sha: string;
  origin?: Origin;
  parentBuildIds: number[];
  parentRunId?: number;
  prNumber?: number;
  pullRequest?: PullRequest;
  tag?: string;
  /** The job that a pull request's job is a copy of. */
  prParentJobId?: number;
  /** A schedule started the run. */
  scheduled?: boolean;
  privatePipeline?: boolean;
  /** The entry of the job's `sourcePaths` that a change matched. */
  sourcePath?: string;
  variant: JobVariant;
  /** For a variant that has `cnb`. */
  cnb?: CnbBuildFacts;
  /** The values of the secrets that this build may see. */
  secrets: Record<string, string>;
}

export const LAUNCHER_STEP = 'sd-setup-launcher';
export const CHECKOUT_STEP = 'sd-setup-scm';
export const CACHE_RESTORE_STEP = 'sd-setup-screwdriver-cache-bookend';
export const ARTIFACT_STEP = 'sd-teardown-screwdriver-artifact-bookend';
export const CACHE_SAVE_STEP = 'sd-teardown-screwdriver-cache-bookend';

export const isTeardownStep = (name: string): boolean => /^(pre|post)?teardown-/.test(name);

/** Every step of a build, Pawl's own included, in the order in which they run. */
export function stepsOf(variant: JobVariant): { name: string; command?: string }[] {
  return [
    { name: LAUNCHER_STEP },
    { name: CHECKOUT_STEP },
    ...(variant.cnb ? [{ name: IMAGE_STEP }] : []),
    { name: CACHE_RESTORE_STEP },
    ...variant.commands,
    { name: ARTIFACT_STEP },
    { name: CACHE_SAVE_STEP },
  ];
}

export function timeoutMinutesOf(variant: JobVariant): number {
  const minutes = Number(variant.annotations['screwdriver.cd/timeout']);
  return minutes > 0 ? minutes : DEFAULT_TIMEOUT_MINUTES;
}

/** How long the teardown steps of an aborted build may take. */
export function teardownGraceSecondsOf({ annotations }: JobVariant): number {
  const seconds = Number(annotations['screwdriver.cd/terminationGracePeriodSeconds']);
  return seconds > 0 ? Math.min(seconds, MAX_GRACE_SECONDS) : DEFAULT_GRACE_SECONDS;
}
