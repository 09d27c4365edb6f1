import type { Advice, Job, Path, Report, StepBody, WrittenStep } from '@pawl/config-schema';
import type { PublishedTemplate } from '../template-catalog';

/** A template, as one reference resolved. */
export interface ResolvedTemplate extends PublishedTemplate {
  requested: string;
}

/** One source of a job's configuration: the job's own lines, `shared`, a template, or a default. */
export interface Layer {
  config: Job;
  /** Where it is written in the file, or where the file names the template that it comes from. */
  path: Path;
  source: 'file' | 'default' | ResolvedTemplate;
}

export interface Step {
  /** Absent for a bare command, which is named by its final position. */
  name?: string;
  body: StepBody;
  layer: Layer;
  index: number;
  replaced?: Step;
}

/** A job on its way through the compiler. Its layers, lowest first, say where each value came from. */
export interface Draft {
  config: Job;
  steps?: Step[];
  layers: Layer[];
}

export function draftOf(layer: Layer): Draft {
  const steps = layer.config.steps?.map((written, index): Step => {
    if (typeof written === 'string') return { body: written, layer, index };
    const [name, body] = Object.entries(written)[0] as [string, StepBody];
    return { name, body, layer, index };
  });
  return { config: layer.config, steps, layers: [layer] };
}

/** The draft as a template's file would hold it. */
export function writtenJob({ config, steps }: Draft): Job {
  const written = steps?.map(({ name, body }): WrittenStep =>
    name === undefined ? (body as string) : { [name]: body },
  );
  return { ...config, ...(written && { steps: written }) };
}

export const commandOf = ({ body }: Step): string => (typeof body === 'string' ? body : body.command);
export const isLocked = ({ body }: Step): boolean => typeof body !== 'string' && body.locked === true;
export const isTeardown = ({ name }: Step): boolean => name?.startsWith('teardown-') ?? false;
export const nameOf = (step: Step, position: number): string => step.name ?? `step-${position + 1}`;

export const labelOf = ({ name, version }: { name: string; version: string }): string => `${name}@${version}`;

/** A place to report on: a line of the file, or the `template:` line with a note that says so. */
export interface Site {
  path: Path;
  note?: string;
}

export function siteIn({ path, source }: Layer, ...inner: Path): Site {
  if (source === 'file') return { path: [...path, ...inner] };
  return source === 'default' ? { path } : { path, note: `it comes from the template ${labelOf(source)}` };
}

export const siteOfStep = ({ layer, index, name }: Step): Site =>
  name === undefined ? siteIn(layer, 'steps', index) : siteIn(layer, 'steps', index, name);

const topOf = (layers: Layer[]): Layer => layers.at(-1) as Layer;

/** Where the job got a field from, or one entry of a field that is a map. */
export function siteOf({ layers }: Draft, field: keyof Job, key?: string | number): Site {
  const layer =
    layers.findLast(({ config }) => {
      const value = config[field];
      return value !== undefined && (typeof key !== 'string' || Object.hasOwn(value as object, key));
    }) ?? topOf(layers);
  return key === undefined ? siteIn(layer, field) : siteIn(layer, field, key);
}

/** The job's own name in the file, if it is there. */
export const siteOfJob = ({ layers }: Draft): Site => siteIn(topOf(layers));

export function errorAt(report: Report, code: string, { path, note }: Site, message: string, advice?: Advice): void {
  report.error(code, path, message, { note, ...advice });
}

export function warningAt(report: Report, code: string, { path, note }: Site, message: string, advice?: Advice): void {
  report.warning(code, path, message, { note, ...advice });
}

/** Whether an error kept one of these fields from being read, so that its absence means nothing. */
export function lostAny(report: Report, { layers }: Draft, ...fields: (keyof Job)[]): boolean {
  return report.failed && layers.some(({ path }) => fields.some((field) => report.isUnreadable([...path, field])));
}
