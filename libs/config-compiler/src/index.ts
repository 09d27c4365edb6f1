export { compileJobTemplate } from './compile-job-template';
export { type Compilation, compilePipeline } from './compile-pipeline';
export type { PublishedTemplate, TemplateCatalog } from './template-catalog';
export { pipelineValidatorAnswer, templateValidatorAnswer } from './validator-answers';
