export { type Diagnostic, formatDiagnostic, hasErrors, summarizeDiagnostic } from './diagnostic';
export { type Job, type JobTemplate, jobTemplateSchema, pipelineSchema } from './screwdriver';
export { qualifiedName, resolveVersion, splitName } from './template-reference';
export { type SourceFile, YamlFile } from './yaml-file';
