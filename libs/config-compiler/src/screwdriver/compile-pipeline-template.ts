import { type Job, type PipelineTemplate, pipelineTemplateShape, type SourceFile } from '@pawl/config-schema';
import type { TemplateCompilation } from '../compilation';
import { PlanBudget } from '../plan-budget';
import type { TemplateCatalog } from '../template-catalog';
import { checkAnnotations } from './check-annotations';
import { checkJobAnnotations, checkSettings, checkStepNames, checkTeardownComesLast } from './check-job';
import { graphOf, reportCycles } from './graph';
import { expandJob } from './job-templates';
import { type Draft, warningAt, writtenJob } from './layer';
import { MERGE_SHARED_STEPS, withSharedSteps } from './merge-steps';
import { outlineOf } from './outline';
import { override } from './overlay';
import { readTemplateFile } from './read-file';
import { TemplateResolver } from './template-resolver';

/** Only its structure can make it invalid: a pipeline may still supply an image, or break a cycle. */
export async function compilePipelineTemplate(
  source: SourceFile,
  catalog: TemplateCatalog,
): Promise<TemplateCompilation<PipelineTemplate>> {
  const { report, value, parsed } = readTemplateFile(source, pipelineTemplateShape);
  const refusal = (): TemplateCompilation<PipelineTemplate> => ({ diagnostics: report.diagnostics, shown: parsed });
  if (!value?.config) return refusal();

  const { shared, parameters = {}, stages, ...rest } = value.config;
  const outline = outlineOf(value.config, ['config']);
  const context = { resolver: new TemplateResolver(catalog, report), report, parameters };
  const budget = new PlanBudget(report);
  const folded = new Map<string, Draft>();
  const expanded = new Map<string, Draft>();
  for (const [name, own] of outline.jobs) {
    const job = withSharedSteps(override(outline.shared, own), outline.shared);
    delete job.config.annotations?.[MERGE_SHARED_STEPS];
    const full = (await expandJob(name, job, context)) ?? job;
    if (!budget.admits(full.layers.map(({ config }) => config))) return refusal();
    checkTeardownComesLast(job, report, warningAt);
    for (const check of [checkStepNames, checkSettings, checkJobAnnotations]) check(full, report, warningAt);
    folded.set(name, job);
    expanded.set(name, full);
  }
  checkAnnotations('pipeline', outline.annotations, (name) => ({ path: ['config', 'annotations', name] }), report);
  reportCycles(folded, 'warning', report);
  if (report.failed) return refusal();

  const completeStages =
    stages &&
    Object.fromEntries(Object.entries(stages).map(([name, stage]) => [name, { setup: {}, teardown: {}, ...stage }]));
  const withJobs = (drafts: Map<string, Draft>): PipelineTemplate => {
    const jobs: Record<string, Job> = Object.fromEntries([...drafts].map(([name, job]) => [name, writtenJob(job)]));
    const config = { ...rest, jobs, parameters, stages: completeStages };
    return JSON.parse(JSON.stringify({ ...value, config, workflowGraph: graphOf(folded) })) as PipelineTemplate;
  };
  return { template: withJobs(folded), shown: withJobs(expanded), diagnostics: report.diagnostics };
}
