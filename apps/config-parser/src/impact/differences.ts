import type { Difference, JobVariant, Plan } from '@pawl/contracts';
import { fieldOf, isObject } from '@pawl/meta';
import { isDeepStrictEqual } from 'node:util';

type Fields = Record<string, unknown>;

/** These differ between any two versions, and say nothing about what a build does. */
const VERSION_MARKS = new Set(['templateId', 'SD_TEMPLATE_VERSION', 'SD_PIPELINE_TEMPLATE_VERSION']);

const mapValues = (fields: Fields, change: (value: unknown) => unknown): Fields =>
  Object.fromEntries(Object.entries(fields).map(([key, value]) => [key, change(value)]));

/** Steps are held in a Map, because their order matters too. */
function compareSteps(before: Map<string, unknown>, after: Map<string, unknown>, path: string[]): Difference[] {
  const was = [...before.keys()].filter((name) => after.has(name));
  const is = [...after.keys()].filter((name) => before.has(name));
  const reordered = isDeepStrictEqual(was, is) ? [] : [{ path, before: [...before.keys()], after: [...after.keys()] }];
  return [...compare(Object.fromEntries(before), Object.fromEntries(after), path), ...reordered];
}

function compare(before: unknown, after: unknown, path: string[]): Difference[] {
  if (before instanceof Map && after instanceof Map)
    return compareSteps(before as Map<string, unknown>, after as Map<string, unknown>, path);
  if (!isObject(before) || !isObject(after))
    return isDeepStrictEqual(before, after) ? [] : [{ path, before: plain(before), after: plain(after) }];
  return [...new Set([...Object.keys(before), ...Object.keys(after)])]
    .filter((key) => !VERSION_MARKS.has(key))
    .flatMap((key) => compare(fieldOf(before, key), fieldOf(after, key), [...path, key]));
}

function plain(value: unknown): unknown {
  if (value instanceof Map) return Object.fromEntries(value as Map<string, unknown>);
  return isObject(value) ? mapValues(value, plain) : value;
}

const secretsByName = (secrets: unknown): Fields =>
  Object.fromEntries((Array.isArray(secrets) ? (secrets as string[]) : []).map((name) => [name, true]));

function plannedJob({ commands, secrets, ...fields }: JobVariant): Fields {
  const steps = new Map(commands.map(({ name, command }) => [name, command]));
  return { ...fields, steps, secrets: secretsByName(secrets) };
}

function comparablePlan({ jobs, annotations, parameters, stages, subscribe }: Plan): Fields {
  const variants = jobs.flatMap(({ name, variants }) =>
    variants.map((variant, index) => [index === 0 ? name : `${name} #${index + 1}`, plannedJob(variant)] as const),
  );
  return { jobs: Object.fromEntries(variants), annotations, parameters, stages, subscribe };
}

export function planDifferences(before: Plan, after: Plan): Difference[] {
  return compare(comparablePlan(before), comparablePlan(after), []);
}

function writtenJob(job: unknown): Fields {
  const { steps = [], secrets, ...fields } = (job ?? {}) as { steps?: (string | Fields)[]; secrets?: string[] };
  const named = steps.flatMap((step, index): [string, unknown][] =>
    typeof step === 'string' ? [[`step-${index + 1}`, step]] : Object.entries(step),
  );
  return { ...fields, steps: new Map(named), secrets: secretsByName(secrets) };
}

function comparableTemplate(content: unknown): Fields {
  const { config, description, maintainer, images } = content as Fields & { config: Fields };
  const jobs = config['jobs'];
  return {
    description,
    maintainer,
    images,
    config: isObject(jobs) ? { ...config, jobs: mapValues(jobs, writtenJob) } : writtenJob(config),
  };
}

export function templateDifferences(before: unknown, after: unknown): Difference[] {
  return compare(comparableTemplate(before), comparableTemplate(after), []);
}
