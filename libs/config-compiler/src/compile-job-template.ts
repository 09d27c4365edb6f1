import { type Diagnostic, type JobTemplate, jobTemplateSchema, type SourceFile, YamlFile } from '@pawl/config-schema';
import type { TemplateCatalog } from './template-catalog';

export interface TemplateCompilation<Template> {
  /** Absent if there are errors. */
  template?: Template;
  diagnostics: Diagnostic[];
}

export function compileJobTemplate(
  source: SourceFile,
  _catalog: TemplateCatalog,
): Promise<TemplateCompilation<JobTemplate>> {
  const file = new YamlFile(source);
  return Promise.resolve({ template: file.read(jobTemplateSchema), diagnostics: file.diagnostics });
}
