import { didYouMean, type Job, listOfOneOrMany, quote, type Report } from '@pawl/config-schema';
import { type Draft, draftOf, errorAt, type Layer, type Site, siteIn, siteOf, siteOfJob, warningAt } from './layer';
import type { Outline, StageOutline } from './outline';

const NO_OPERATION: Job = {
  image: 'node:18',
  steps: [{ noop: 'echo noop' }],
  annotations: { 'screwdriver.cd/virtualJob': true },
};

export const setupOf = (stage: string): string => `stage@${stage}:setup`;
export const teardownOf = (stage: string): string => `stage@${stage}:teardown`;
export const isSetupOrTeardown = (job: string, stage: string): boolean =>
  job === setupOf(stage) || job === teardownOf(stage);
export const withoutTilde = (requirement: string): string => requirement.replace(/^~/, '');

/** To wait for a stage is to wait for its teardown. */
export function pointAtTeardowns<T extends string | string[]>(requires: T): T {
  const point = (each: string): string => (/^~?stage@[\w-]+$/.test(each) ? `${each}:teardown` : each);
  return (typeof requires === 'string' ? point(requires) : requires.map(point)) as T;
}

const siteInStage = ({ path, source }: StageOutline, ...inner: (string | number)[]): Site =>
  siteIn({ config: {}, path, source }, ...inner);

/** Adds each stage's setup and teardown to the jobs, and ties the members to them. Gives the stage of each job. */
export function expandStages({ jobs, stages }: Outline, report: Report): Map<string, string> {
  const stageOf = assignMembers(jobs, stages, report);
  const membersOf = new Map([...stages.keys()].map((name) => [name, [] as string[]]));
  for (const name of jobs.keys()) membersOf.get(stageOf.get(name) ?? '')?.push(name);

  for (const [name, outline] of stages) {
    const { stage, path, source } = outline;
    const members = membersOf.get(name) ?? [];
    const required = new Set<string>();
    for (const member of members) {
      const job = jobs.get(member) as Draft;
      const requires = listOfOneOrMany(job.config.requires);
      for (const each of requires) required.add(withoutTilde(each));
      if (requires.length > 0) continue;
      const config = { requires: [`~${setupOf(name)}`] };
      const layers: Layer[] = [...job.layers, { config, path: siteOfJob(job).path, source: 'default' }];
      jobs.set(member, { ...job, config: { ...job.config, ...config }, layers });
    }

    const add = (job: string, part: 'setup' | 'teardown', given: Layer): void => {
      const written = stage[part] ?? {};
      const own: Layer =
        Object.keys(written).length > 0
          ? { config: written, path: siteInStage(outline, part).path, source }
          : { config: NO_OPERATION, path, source: 'default' };
      const existing = jobs.get(job);
      if (existing)
        warningAt(report, 'ignored-key', siteOfJob(existing), `this job is replaced by the "${part}" of its stage`);
      jobs.set(job, { ...draftOf(own), config: { ...given.config, ...own.config }, layers: [given, own] });
      stageOf.set(job, name);
    };
    const { requires = [], sourcePaths = [] } = stage;
    add(setupOf(name), 'setup', { config: { requires, sourcePaths }, path, source });
    const last = members.filter((member) => !required.has(member));
    add(teardownOf(name), 'teardown', { config: { requires: last }, path, source: 'default' });
  }
  return stageOf;
}

function assignMembers(jobs: Outline['jobs'], stages: Outline['stages'], report: Report): Map<string, string> {
  const stageOf = new Map<string, string>();
  for (const [name, outline] of stages) {
    outline.stage.jobs?.forEach((member, index) => {
      const site = siteInStage(outline, 'jobs', index);
      const other = stageOf.get(member);
      if (isSetupOrTeardown(member, name)) {
        warningAt(report, 'ignored-key', site, `${quote(member)} belongs to its stage without being listed`, {
          help: 'remove it',
        });
      } else if (!jobs.has(member)) {
        const help = (): string | undefined => didYouMean(member, jobs.keys());
        errorAt(report, 'unknown-job', site, `stage ${quote(name)} lists ${quote(member)}, which is not a job`, {
          help,
        });
      } else if (other !== undefined) {
        errorAt(report, 'stage-member', site, `job ${quote(member)} is already in stage ${quote(other)}`);
      } else stageOf.set(member, name);
    });
  }
  return stageOf;
}

/** A stage is entered through its setup only. */
export function checkStageMember(name: string, job: Draft, stageOf: Map<string, string>, report: Report): void {
  const stage = stageOf.get(name);
  if (stage === undefined || isSetupOrTeardown(name, stage)) return;
  listOfOneOrMany(job.config.requires).forEach((requirement, index) => {
    const required = withoutTilde(requirement);
    if (stageOf.get(required) === stage && required !== teardownOf(stage)) return;
    const message = `job ${quote(name)} is in stage ${quote(stage)}, so it cannot require ${quote(requirement)}`;
    errorAt(report, 'stage-member', siteOf(job, 'requires', index), message, {
      help: "a member can require only other members and the setup; move this to the stage's own requires",
    });
  });
  const layer = job.layers.findLast(({ config }) => config.sourcePaths?.length);
  if (layer) {
    const message = `job ${quote(name)} is in stage ${quote(stage)}, so it cannot have sourcePaths`;
    errorAt(report, 'stage-member', siteIn(layer, 'sourcePaths'), message, {
      onKey: true,
      help: 'put them on the stage',
    });
  }
}
