import type { BuildFacts, BuildStatus, Meta, RunFacts } from '@pawl/contracts';
import { fieldOf } from '@pawl/meta';

/** Something that happened to a build, or to the compiling of a run's file. */
export interface Notice {
  /** The id of the workflow service's event. */
  eventId: string;
  time: string;
  status: BuildStatus;
  message?: string;
  run: RunFacts;
  build?: Omit<BuildFacts, 'settings'>;
  /** The page of the build or the run. */
  url: string;
}

/** A notice with what its job asked for. */
export interface Occasion {
  notice: Notice;
  settings: Record<string, unknown>;
  /** Empty until the build has ended. */
  meta: Meta;
}

export type Headline = BuildStatus | 'FIXED';

/** `PR-7:test (2)`. */
export function jobLabel({ run, build }: Notice, prLabel = `PR-${run.pullRequest?.number}`): string {
  const name = build ? `${build.job}${build.variant ? ` (${build.variant})` : ''}` : 'configuration';
  return run.pullRequest ? `${prLabel}:${name}` : name;
}

export function subjectOf(notice: Notice, headline: Headline = notice.status): string {
  const { run, build } = notice;
  const pipeline = [run.pipelineName, run.repository.rootDir].filter(Boolean).join(':');
  return `${headline}: ${pipeline} ${jobLabel(notice)}, ${build ? `build ${build.buildId}` : `run ${run.runId}`}`;
}

export function failedStepOf({ status, build }: Notice): BuildFacts['failedStep'] {
  return status === 'FAILURE' ? build?.failedStep : undefined;
}

/** Why it came to this, in a sentence or two. */
export function explanationOf(notice: Notice): string | undefined {
  const step = failedStepOf(notice);
  const { message } = notice;
  if (!step || message?.includes(`"${step.name}"`)) return message;
  return [`Step "${step.name}" ended with code ${step.code}.`, message].filter(Boolean).join(' ');
}

/** What to announce to those who asked for `statuses`. Whoever hears of failures also hears of their end. */
export function headlineFor(
  { status, build }: Notice,
  statuses: readonly string[] = ['FAILURE'],
): Headline | undefined {
  if (status === 'SUCCESS' && build?.followsFailure && statuses.includes('FAILURE')) return 'FIXED';
  return statuses.includes(status) ? status : undefined;
}

/** Reads a value of the metadata, which may have any shape. */
export function valueAt(meta: unknown, ...path: string[]): unknown {
  return path.reduce(fieldOf, meta);
}

/** `meta set` turns "12" and "true" into a number and a boolean. */
export function textOf(value: unknown): string | undefined {
  if (value === undefined || value === null) return undefined;
  return typeof value === 'string' ? value : JSON.stringify(value);
}
