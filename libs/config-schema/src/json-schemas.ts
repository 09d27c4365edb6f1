import { cnbJsonSchema } from './cnb/events';
import { pipelineShape } from './screwdriver/pipeline';
import { jobTemplateShape, pipelineTemplateShape } from './screwdriver/templates';
import type { JsonSchema } from './shapes/shape';

const FORMATS = {
  pipeline: { title: 'screwdriver.yaml', shape: pipelineShape },
  'job-template': { title: 'A job template', shape: jobTemplateShape },
  'pipeline-template': { title: 'A pipeline template', shape: pipelineTemplateShape },
  cnb: { title: '.cnb.yml', shape: { jsonSchema: cnbJsonSchema } },
};

export type FileKind = keyof typeof FORMATS;

export const FILE_KINDS = Object.keys(FORMATS) as [FileKind, ...FileKind[]];

/** For editors. It covers a file's structure; the rules that span several values need the compiler. */
export function jsonSchemaOf(kind: FileKind): JsonSchema {
  const { title, shape } = FORMATS[kind];
  const schema = { $schema: 'http://json-schema.org/draft-07/schema#', title, ...shape.jsonSchema };
  return JSON.parse(JSON.stringify(schema)) as JsonSchema;
}
