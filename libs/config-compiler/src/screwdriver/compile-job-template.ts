import { type JobTemplate, jobTemplateShape, LIMITS, type Report, type SourceFile } from '@pawl/config-schema';
import type { TemplateCompilation } from '../compilation';
import type { TemplateCatalog } from '../template-catalog';
import { checkJobAnnotations, checkSettings, checkStepNames } from './check-job';
import { settleImageAlias, type TemplatedDraft, withJobTemplate } from './job-templates';
import { draftOf, lostAny, warningAt, writtenJob } from './layer';
import { MERGE_SHARED_STEPS } from './merge-steps';
import { readTemplateFile } from './read-file';
import { TemplateResolver } from './template-resolver';

export async function compileJobTemplate(
  source: SourceFile,
  catalog: TemplateCatalog,
): Promise<TemplateCompilation<JobTemplate>> {
  const { report, value, parsed } = readTemplateFile(source, jobTemplateShape);
  const refusal = (): TemplateCompilation<JobTemplate> => ({ diagnostics: report.diagnostics, shown: parsed });
  if (!value?.config) return refusal();

  const own = draftOf({ config: value.config, path: ['config'], source: 'file' });
  for (const field of ['image', 'steps'] as const) {
    if (own.config[field] ?? own.config.template ?? lostAny(report, own, field, 'template')) continue;
    report.error('missing-key', ['config', field], `config needs the key "${field}", or a "template" to take it from`);
  }
  const job = await withJobTemplate(own, 'this template', new TemplateResolver(catalog, report), report);
  if (!job) return refusal();
  const written = value as JobTemplate;
  const composition = job.template && compose(written, job, report);
  advise(job, report);
  if (report.failed) return refusal();

  const { order, ...config } = writtenJob(job);
  const template = JSON.parse(JSON.stringify({ ...written, config, ...composition })) as JobTemplate;
  const { ancestors, ...shown } = template;
  return { template, shown, diagnostics: report.diagnostics };
}

/** Beyond what a job takes from a template, a child also takes its aliases and parameters, and records its descent. */
function compose(child: JobTemplate, job: TemplatedDraft, report: Report): Pick<JobTemplate, 'images' | 'ancestors'> {
  const { content, requested, name, version, digest, id } = job.template as NonNullable<TemplatedDraft['template']>;
  const parent = content as JobTemplate;
  const ancestors = [{ requested, name, version, digest, id }, ...(parent.ancestors ?? [])];
  if (ancestors.length > LIMITS.compositionDepth) {
    const message = `a template can be composed from at most ${LIMITS.compositionDepth} others, one on another`;
    report.error('limit-exceeded', ['config', 'template'], message);
  }
  const images = (parent.images ?? child.images) && { ...parent.images, ...child.images };
  settleImageAlias(job, images, report);
  job.config.parameters = parent.config.parameters;
  if (Object.keys(child.config.parameters ?? {}).length > 0)
    job.config.parameters = { ...parent.config.parameters, ...child.config.parameters };
  return { images, ancestors };
}

/** Screwdriver publishes such a template, and leaves it to its users to find out. */
function advise(job: TemplatedDraft, report: Report): void {
  checkStepNames(job, report, warningAt);
  checkSettings(job, report, warningAt);
  checkJobAnnotations(job, report, warningAt);
  if (job.layers.at(-1)?.config.annotations?.[MERGE_SHARED_STEPS] !== undefined) {
    const message = `${MERGE_SHARED_STEPS} has no effect in a job template`;
    const advice = { onKey: true, help: "the pipeline's job, or its shared, must set it" };
    report.warning('ignored-key', ['config', 'annotations', MERGE_SHARED_STEPS], message, advice);
  }
}
