import {
  didYouMean,
  IMAGE_NAME,
  LIMITS,
  listOfOneOrMany,
  own,
  type Pipeline,
  quote,
  type Report,
} from '@pawl/config-schema';
import type { JobVariant, PlannedStep } from '@pawl/contracts';
import { commandOf, type Draft, errorAt, isLocked, lostAny, nameOf, siteOf } from './layer';

const PLACEHOLDER = /\{\{\s*(\w[\w.]*)\s*\}\}/g;

export const asText = (value: unknown): string => (typeof value === 'string' ? value : JSON.stringify(value));

export const permutationCount = ({ config }: Draft): number =>
  Object.values(config.matrix ?? {}).reduce((product, values) => product * values.length, 1);

/** The job once for each combination of its matrix, the last variable changing fastest. */
export function variantsOf(
  name: string,
  job: Draft,
  { cache, stage }: { cache: Pipeline['cache']; stage?: string },
  report: Report,
): JobVariant[] {
  const { config, steps = [] } = job;
  const { annotations = {}, settings = {}, secrets = [], description, parameters, provider, templateId } = config;
  const commands = steps.map((step, position): PlannedStep => ({
    name: nameOf(step, position),
    command: commandOf(step),
    ...(isLocked(step) && { locked: true }),
  }));
  const optional = {
    description,
    templateId,
    parameters,
    provider,
    requires: config.requires && listOfOneOrMany(config.requires),
    blockedBy: config.blockedBy && listOfOneOrMany(config.blockedBy),
    freezeWindows: config.freezeWindows && listOfOneOrMany(config.freezeWindows),
    sourcePaths: config.sourcePaths?.length ? config.sourcePaths : undefined,
    stage: stage && { name: stage },
    cache:
      cache && config.cache !== false
        ? { pipeline: cache.pipeline ?? [], event: cache.event ?? [], job: own(cache.job, name) ?? [] }
        : undefined,
  };
  const given = Object.fromEntries(Object.entries(optional).filter(([, value]) => value !== undefined));
  const variables: Record<string, string> = {};
  for (const [variable, value] of Object.entries(config.environment ?? {})) variables[variable] = asText(value);

  return combinationsOf(job, report).map((combination) => {
    const environment = { ...variables, ...combination };
    return {
      annotations,
      commands,
      environment,
      image: imageOf(job, environment, report),
      secrets,
      settings,
      ...given,
    };
  });
}

function combinationsOf(job: Draft, report: Report): Record<string, string>[] {
  const rows = Object.entries(job.config.matrix ?? {});
  const [empty] = rows.find(([, values]) => values.length === 0) ?? [];
  if (empty !== undefined) {
    errorAt(
      report,
      'invalid-value',
      siteOf(job, 'matrix', empty),
      `${quote(empty)} has no values, so the job would never run`,
    );
    return [];
  }
  const count = permutationCount(job);
  if (count > LIMITS.permutations) {
    const message = `the matrix has ${count} combinations, but at most ${LIMITS.permutations} are allowed`;
    errorAt(report, 'limit-exceeded', siteOf(job, 'matrix'), message);
    return [];
  }
  if (rows.length > LIMITS.variables) return [];
  return rows.reduce<Record<string, string>[]>(
    (combinations, [variable, values]) =>
      combinations.flatMap((combination) => values.map((value) => ({ ...combination, [variable]: asText(value) }))),
    [{}],
  );
}

function imageOf(job: Draft, environment: Record<string, string>, report: Report): string {
  const { image = '' } = job.config;
  if (!image.includes('{{')) return image;
  let length = image.length;
  const filled = image.replace(PLACEHOLDER, (_, variable: string) => {
    const value = own(environment, variable);
    if (value !== undefined) return (length += value.length) > LIMITS.imageCharacters ? '' : value;
    if (!report.isUnreadable(siteOf(job, 'matrix', variable).path) && !lostAny(report, job, 'environment', 'matrix')) {
      errorAt(report, 'unknown-variable', siteOf(job, 'image'), `the image uses ${quote(variable)}, which is not set`, {
        help: () => didYouMean(variable, Object.keys(environment)) ?? 'add it to "environment" or "matrix"',
      });
    }
    return 'unknown';
  });
  if (length > LIMITS.imageCharacters)
    errorAt(
      report,
      'limit-exceeded',
      siteOf(job, 'image'),
      `the image becomes longer than ${LIMITS.imageCharacters} characters`,
    );
  else if (!IMAGE_NAME.pattern.test(filled))
    errorAt(
      report,
      'invalid-value',
      siteOf(job, 'image'),
      `the image becomes ${quote(filled)}, but must ${IMAGE_NAME.must}`,
    );
  return filled;
}
