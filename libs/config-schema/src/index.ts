export { CNB_EVENTS, CNB_FRAGMENT, cnbEventKind } from './cnb/events';
export {
  CNB_JOB_KEYS,
  cnbIncludes,
  cnbPipelines,
  type WrittenCnbJob,
  type WrittenCnbPipeline,
  type WrittenCnbStage,
} from './cnb/pipeline';
export { CNB_TASKS, type CnbTaskOptions, type CnbTaskType, HOSTED_TASKS } from './cnb/tasks';
export { cronFault } from './cron';
export {
  type Diagnostic,
  formatDiagnostic,
  hasErrors,
  type Path,
  printable,
  summarizeDiagnostic,
} from './diagnostics/diagnostic';
export { type Advice, type Location, type Locator, Report } from './diagnostics/report';
export { toSarif } from './diagnostics/sarif';
export { closest, describePath, didYouMean, enumerate, quote } from './diagnostics/wording';
export { FILE_KINDS, type FileKind, jsonSchemaOf } from './json-schemas';
export { LIMITS } from './limits';
export { isMap, listOfOneOrMany, own, setOwn } from './records';
export { ANNOTATION_PREFIX, JOB_ANNOTATIONS, PIPELINE_ANNOTATIONS } from './screwdriver/annotations';
export type { Job, Parameter, StepBody, WrittenStep } from './screwdriver/job';
export { IMAGE_NAME } from './screwdriver/names';
export { NOTIFICATION_SETTINGS } from './screwdriver/notifications';
export { type Pipeline, pipelineShape, type Stage } from './screwdriver/pipeline';
export {
  type Ancestor,
  type JobTemplate,
  jobTemplateShape,
  type PipelineTemplate,
  pipelineTemplateShape,
} from './screwdriver/templates';
export { EVENT_TRIGGERS } from './screwdriver/triggers';
export { Reader, type Shape } from './shapes/shape';
export { parseReference, qualifiedName, resolveVersion, splitName } from './template-reference';
export { type SourceFile, SourceText } from './yaml/source-text';
export { YamlFile } from './yaml/yaml-file';
