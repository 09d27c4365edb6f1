import type { JobTemplate } from '@pawl/config-schema';
import type { TemplateKind, TemplateUse } from '@pawl/contracts';
import type { TemplatedDraft } from './job-templates';
import { labelOf, type ResolvedTemplate } from './layer';

/** Every template that went into these jobs: named by the file, by its pipeline template, or composed into one. */
export function templateUses(
  jobs: ReadonlyMap<string, TemplatedDraft>,
  pipelineTemplate?: ResolvedTemplate,
): TemplateUse[] {
  const uses = new Map<string, TemplateUse>();
  const useOf = (kind: TemplateKind, template: Omit<ResolvedTemplate, 'content'>, via?: string): TemplateUse => {
    const { requested, name, version, digest, id } = template;
    const key = `${kind} ${requested} ${version} ${via}`;
    const use = uses.get(key) ?? {
      kind,
      requested,
      name,
      version,
      digest,
      ...(id !== undefined && { id }),
      ...(via && { via }),
      jobs: [],
    };
    uses.set(key, use);
    return use;
  };

  // Its variables reach every job, also those that the user added.
  if (pipelineTemplate) useOf('pipeline', pipelineTemplate).jobs = [...jobs.keys()];
  for (const [name, { template, layers }] of jobs) {
    if (!template) continue;
    const namedBy = layers.findLast(({ config }) => config.template !== undefined)?.source;
    useOf('job', template, typeof namedBy === 'object' ? labelOf(namedBy) : undefined).jobs.push(name);
    let child = labelOf(template);
    for (const ancestor of (template.content as JobTemplate).ancestors ?? []) {
      useOf('job', ancestor, child).jobs.push(name);
      child = labelOf(ancestor);
    }
  }
  return [...uses.values()];
}
