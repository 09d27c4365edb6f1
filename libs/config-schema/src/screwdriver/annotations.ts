import { cronFault } from '../cron';
import { enumerate } from '../diagnostics/wording';

export const ANNOTATION_PREFIX = 'screwdriver.cd/';

/** Says what is wrong with a value. */
export type AnnotationRule = (value: unknown) => string | undefined;

const free: AnnotationRule = () => undefined;
const flag: AnnotationRule = (value) =>
  typeof value === 'boolean' ? undefined : 'it must be true or false, without quotes';
const isAmount = (value: unknown): boolean => ['number', 'string'].includes(typeof value) && Number(value) > 0;
const amount =
  (unit: string): AnnotationRule =>
  (value) =>
    isAmount(value) ? undefined : `it must be a number of ${unit}`;
const choice =
  (...choices: string[]): AnnotationRule =>
  (value) =>
    choices.includes(value as string) ? undefined : `it must be ${enumerate(choices, 'or')}`;
const sizeName = choice('MICRO', 'LOW', 'HIGH', 'TURBO', 'MAX');
const size: AnnotationRule = (value) =>
  isAmount(value) || !sizeName(value) ? undefined : `${sizeName(value)}, or a number`;
const schedule: AnnotationRule = (value) =>
  typeof value === 'string' ? cronFault(value, { hashed: true }) : 'it must be a cron expression';

const prefixed = (rules: Record<string, AnnotationRule>): ReadonlyMap<string, AnnotationRule> =>
  new Map(Object.entries(rules).map(([name, rule]) => [ANNOTATION_PREFIX + name, rule]));

export const JOB_ANNOTATIONS = prefixed({
  blockedBySameJob: flag,
  blockedBySameJobWaitTime: amount('minutes'),
  buildCluster: free,
  buildkitCpu: size,
  buildkitRam: size,
  buildPeriodically: schedule,
  collapseBuilds: flag,
  coverageScope: choice('pipeline', 'job'),
  cpu: size,
  disk: free,
  diskSpeed: free,
  displayName: free,
  dockerCpu: size,
  dockerEnabled: flag,
  dockerRam: size,
  executor: free,
  jobDisabledByDefault: flag,
  manualStartEnabled: flag,
  mergeSharedSteps: flag,
  ram: size,
  repoManifest: free,
  rootlessBuildkitEnabled: flag,
  terminationGracePeriodSeconds: amount('seconds'),
  timeout: amount('minutes'),
  virtualJob: flag,
});

export const PIPELINE_ANNOTATIONS = prefixed({
  buildCluster: free,
  chainPR: flag,
  pipelineDescription: free,
  restrictPR: choice('none', 'all', 'fork', 'branch', 'all-admin', 'none-admin', 'fork-admin', 'branch-admin'),
  useDeployKey: flag,
});
