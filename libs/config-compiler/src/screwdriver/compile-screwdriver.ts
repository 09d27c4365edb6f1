import {
  didYouMean,
  LIMITS,
  listOfOneOrMany,
  type Pipeline,
  pipelineShape,
  quote,
  type Report,
  type YamlFile,
} from '@pawl/config-schema';
import type { Plan, PlannedJob, PlannedStage } from '@pawl/contracts';
import type { Compilation, CompileOptions } from '../compilation';
import { PlanBudget } from '../plan-budget';
import type { TemplateCatalog } from '../template-catalog';
import { checkAnnotations } from './check-annotations';
import { checkFilters } from './check-filters';
import { checkJob, checkTeardownComesLast } from './check-job';
import { explainJobs } from './explain';
import { checkReferences, graphOf, reportCycles } from './graph';
import { expandJob, type TemplatedDraft } from './job-templates';
import { type Draft, errorAt, siteOf, warningAt } from './layer';
import { MERGE_SHARED_STEPS, withSharedSteps } from './merge-steps';
import { type Outline, outlineOf, withPipelineTemplate } from './outline';
import { override } from './overlay';
import { readFile } from './read-file';
import { checkStageMember, expandStages, isSetupOrTeardown, pointAtTeardowns } from './stages';
import { TemplateResolver } from './template-resolver';
import { templateUses } from './template-uses';
import { permutationCount, variantsOf } from './variants';

/** The phases: structure, pipeline template, stages, `shared`, job templates, matrix, graph. */
export async function compileScrewdriver(
  file: YamlFile,
  catalog: TemplateCatalog,
  options: CompileOptions,
): Promise<Compilation> {
  const { report, value: pipeline } = readFile(file, pipelineShape);
  const refusal = (): Compilation => ({ diagnostics: report.diagnostics });
  if (!pipeline) return refusal();
  checkPipeline(pipeline, report);

  const resolver = new TemplateResolver(catalog, report);
  const template =
    pipeline.template === undefined
      ? undefined
      : await resolver.resolve('pipeline', pipeline.template, { path: ['template'] });
  // Without the template or the jobs, whatever refers to a job would be reported too.
  if ((!template && (pipeline.template ?? report.isUnreadable(['template']))) || report.isUnreadable(['jobs']))
    return refusal();
  const outline = template ? withPipelineTemplate(outlineOf(pipeline), template, report) : outlineOf(pipeline);
  if (outline.jobs.size + 2 * outline.stages.size > LIMITS.jobs) {
    report.error(
      'limit-exceeded',
      ['jobs'],
      `a pipeline can have at most ${LIMITS.jobs} jobs, counting two for each stage`,
    );
    return refusal();
  }
  checkOutline(outline, pipeline, report);

  const stageOf = expandStages(outline, report);
  const stageNames = [...outline.stages.keys()];
  const budget = new PlanBudget(report);
  const drafts = new Map<string, TemplatedDraft>();
  const jobs: PlannedJob[] = [];
  for (const [name, own] of outline.jobs) {
    const flat = withShared(own, outline.shared, report);
    const expanded = await expandJob(name, flat, { resolver, report, parameters: outline.parameters });
    const job = expanded ?? flat;
    const copies = Math.max(1, Math.min(permutationCount(job), LIMITS.permutations));
    if (
      !budget.admits([...job.layers.map(({ config }) => config), outline.cache?.pipeline, outline.cache?.event], copies)
    )
      return refusal();
    checkStageMember(name, job, stageOf, report);
    if (job.config.requires && stageNames.length > 0) job.config.requires = pointAtTeardowns(job.config.requires);
    checkReferences(job, outline.jobs, stageNames, report);
    drafts.set(name, job);
    if (!expanded) continue;
    checkJob(name, job, report);
    if (job.config.cache !== undefined && !outline.cache && !report.isUnreadable(['cache'])) {
      const help = 'remove it, or add "cache" at the top of the file';
      errorAt(
        report,
        'missing-cache',
        siteOf(job, 'cache'),
        'a job turns the cache on or off, but the pipeline has none',
        { help },
      );
    }
    const variants = variantsOf(name, job, { cache: outline.cache, stage: stageOf.get(name) }, report);
    jobs.push({ name, variants: variants as PlannedJob['variants'] });
  }
  await checkFilters(drafts, report);
  reportCycles(drafts, 'error', report);
  if (report.failed) return refusal();

  const { annotations = {}, parameters = {}, subscribe } = outline;
  const { childPipelines } = pipeline;
  const plan: Plan = {
    dialect: 'screwdriver',
    jobs,
    graph: graphOf(drafts, stageOf),
    annotations,
    parameters,
    ...(stageNames.length > 0 && { stages: plannedStages(outline) }),
    ...(subscribe && { subscribe }),
    ...(childPipelines && { childPipelines }),
    templates: templateUses(drafts, template),
  };
  return {
    plan,
    diagnostics: report.diagnostics,
    loneStrings: loneStringsOf(drafts, outline),
    ...(options.explain && { explanation: await explainJobs(jobs, drafts, { file, catalog, pipeline, template }) }),
  };
}

function withShared(own: Draft, shared: Draft, report: Report): Draft {
  const job = override(shared, own);
  if (job.config.template !== undefined) return withSharedSteps(job, shared);
  if (own.steps && shared.steps && job.config.annotations?.[MERGE_SHARED_STEPS]) {
    const message = `${MERGE_SHARED_STEPS} has no effect on a job without a template: its steps replace the shared ones`;
    warningAt(report, 'ignored-key', siteOf(job, 'annotations', MERGE_SHARED_STEPS), message, { onKey: true });
  }
  return job;
}

function checkPipeline({ annotations, childPipelines }: Pipeline, report: Report): void {
  checkAnnotations('pipeline', annotations, (name) => ({ path: ['annotations', name] }), report);
  if (childPipelines) {
    const help = 'create a pipeline for each repository, and share the configuration as a pipeline template';
    report.warning('unsupported', ['childPipelines'], '"childPipelines" has no effect: Pawl does not create them', {
      help,
    });
  }
}

function checkOutline({ jobs, cache }: Outline, written: Pipeline, report: Report): void {
  for (const job of jobs.values()) checkTeardownComesLast(job, report);
  for (const name of Object.keys(cache?.job ?? {}).filter((each) => !jobs.has(each))) {
    const path = Object.hasOwn(written.cache?.job ?? {}, name) ? ['cache', 'job', name] : ['template'];
    report.error('unknown-job', path, `the cache names ${quote(name)}, which is not a job`, {
      help: () => didYouMean(name, jobs.keys()),
    });
  }
}

function plannedStages({ stages }: Outline): Record<string, PlannedStage> {
  const planned = [...stages].map(([name, { stage }]): [string, PlannedStage] => {
    const { jobs = [], description, requires, sourcePaths } = stage;
    return [
      name,
      {
        jobs: jobs.filter((job) => !isSetupOrTeardown(job, name)),
        ...(description !== undefined && { description }),
        ...(requires && { requires: pointAtTeardowns(listOfOneOrMany(requires)) }),
        ...(sourcePaths && { sourcePaths: listOfOneOrMany(sourcePaths) }),
      },
    ];
  });
  return Object.fromEntries(planned);
}

function loneStringsOf(jobs: ReadonlyMap<string, Draft>, { stages }: Outline): Compilation['loneStrings'] {
  const lone: NonNullable<Compilation['loneStrings']> = { jobs: new Map(), stages: new Map() };
  const note = (owners: typeof lone.jobs, owner: string, field: string, value: unknown): unknown =>
    typeof value === 'string' && owners.set(owner, { ...owners.get(owner), [field]: value });
  for (const [name, { config }] of jobs)
    for (const field of ['requires', 'blockedBy', 'freezeWindows'] as const)
      note(lone.jobs, name, field, config[field]);
  for (const [name, { stage }] of stages) {
    note(lone.stages, name, 'requires', stage.requires && pointAtTeardowns(stage.requires));
    note(lone.stages, name, 'sourcePaths', stage.sourcePaths);
  }
  return lone;
}
