import { closest, type Job, type JobTemplate, own, type Parameter, quote, type Report } from '@pawl/config-schema';
import { type Draft, draftOf, lostAny, type ResolvedTemplate, siteOf, warningAt } from './layer';
import { mergeSteps } from './merge-steps';
import { overlay } from './overlay';
import { type TemplateResolver, templateVariables } from './template-resolver';

export interface TemplatedDraft extends Draft {
  template?: ResolvedTemplate;
}

/** Puts the template that a job names under it. Gives undefined if there is no such template. */
export async function withJobTemplate(
  job: Draft,
  subject: string,
  resolver: TemplateResolver,
  report: Report,
): Promise<TemplatedDraft | undefined> {
  const { template: requested, ...rest } = job.config;
  if (requested === undefined) {
    if (job.config.order?.length && !lostAny(report, job, 'template')) {
      const message = '"order" has no effect without "template"';
      warningAt(report, 'ignored-key', siteOf(job, 'order'), message, { help: 'the steps run as they are listed' });
    }
    return job;
  }
  const site = siteOf(job, 'template');
  const template = await resolver.resolve('job', requested, site);
  if (!template) return undefined;

  const { config } = template.content as JobTemplate;
  const variables = templateVariables('SD_TEMPLATE', template, template.name.replace(/^default\//, ''));
  const environment = { ...config.environment, ...variables };
  const base = draftOf({ config: { ...config, environment }, path: site.path, source: template });
  const merged = overlay(base, { ...job, config: rest });
  delete merged.config.templateId;
  if (template.id !== undefined) merged.config.templateId = template.id;
  const steps = mergeSteps({ subject, job, template, inherited: base.steps ?? [], report });
  return { template, ...merged, steps };
}

/** A template's parameter gives way to one of the same name in the job, and also to one of the whole pipeline. */
export function settleParameters(merged: TemplatedDraft, job: Job, ofPipeline: Record<string, Parameter> = {}): void {
  const inherited = (merged.template?.content as JobTemplate | undefined)?.config.parameters;
  if (!inherited) return;
  const kept = Object.entries(inherited).filter(([name]) => !own(job.parameters, name) && !own(ofPipeline, name));
  merged.config.parameters = { ...job.parameters, ...Object.fromEntries(kept) };
  if (Object.keys(merged.config.parameters).length === 0) delete merged.config.parameters;
}

export function settleImageAlias(job: Draft, images: Record<string, string> | undefined, report: Report): void {
  const { image } = job.config;
  if (image === undefined || !images) return;
  job.config.image = own(images, image) ?? image;
  const guess = job.config.image === image && !/[:/{]/.test(image) ? closest(image, Object.keys(images)) : undefined;
  if (guess === undefined || own(images, image)) return;
  const message = `${quote(image)} is not one of the template's aliases, so it is taken for an image's name`;
  warningAt(report, 'unknown-image-alias', siteOf(job, 'image'), message, { help: `did you mean ${quote(guess)}?` });
}

/** A pipeline's job with all that its job template gives it. */
export async function expandJob(
  name: string,
  job: Draft,
  context: { resolver: TemplateResolver; report: Report; parameters?: Record<string, Parameter> },
): Promise<TemplatedDraft | undefined> {
  const merged = await withJobTemplate(job, `job ${quote(name)}`, context.resolver, context.report);
  if (!merged?.template) return merged;
  settleParameters(merged, job.config, context.parameters);
  settleImageAlias(merged, (merged.template.content as JobTemplate).images, context.report);
  return merged;
}
