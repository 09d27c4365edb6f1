export type { Compilation, CompileOptions, TemplateCompilation } from './compilation';
export { compilePipeline, compileRecorded, type RecordedSource } from './compile-pipeline';
export { type FileIdentity, identifyFile } from './identify-file';
export { compileJobTemplate } from './screwdriver/compile-job-template';
export { compilePipelineTemplate } from './screwdriver/compile-pipeline-template';
export type { Alternatives, PublishedTemplate, TemplateCatalog } from './template-catalog';
export { pipelineValidatorAnswer, templateValidatorAnswer } from './validator-answers';
