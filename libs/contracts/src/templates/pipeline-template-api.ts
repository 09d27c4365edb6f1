import * as z from 'zod';
import { defineEndpoint } from '../endpoint';
import { idParams } from '../paging';
import { changes } from './changes';
import {
  counted,
  countedQuery,
  exactVersion,
  metricsQuery,
  namePart,
  READERS,
  searchText,
  tagName,
  tagResource,
  tagSort,
  templateName,
  templateSort,
  templateType,
  usingPipeline,
  versionMetrics,
  versionOrTag,
  versionSort,
} from './shapes';

const pipelineTemplateResource = z.object({
  id: z.number(),
  pipelineId: z.number(),
  namespace: z.string(),
  name: z.string(),
  description: z.string(),
  maintainer: z.string(),
  latestVersion: z.string().optional(),
  trustedSinceVersion: z.string().optional(),
  createTime: z.string(),
  updateTime: z.string(),
  templateType,
});
export type PipelineTemplateResource = z.output<typeof pipelineTemplateResource>;

const versionResource = z.object({
  id: z.number(),
  templateId: z.number(),
  description: z.string(),
  version: z.string(),
  config: z.unknown(),
  workflowGraph: z.unknown(),
  createTime: z.string(),
  digest: z.string(),
  deprecation: z.string().optional(),
});
export type PipelineTemplateVersionResource = z.output<typeof versionResource>;

const namedVersion = versionResource.extend(
  pipelineTemplateResource.pick({
    pipelineId: true,
    namespace: true,
    name: true,
    maintainer: true,
    latestVersion: true,
    trustedSinceVersion: true,
  }).shape,
);
export type NamedPipelineTemplateVersion = z.output<typeof namedVersion>;

const service = 'templates';
const SINGULAR = '/v4/pipeline/template';
const PLURAL = '/v4/pipeline/templates';
const NAMED = '/:namespace/:name';

/** Screwdriver's server, its client and its design note disagree on the spelling, so both are served. */
const spelled = (tail: string, ...others: string[]): { path: string; aliases: string[] } => ({
  path: `${PLURAL}${tail}`,
  aliases: [`${SINGULAR}${tail}`, ...others],
});

/** The design note's commands also name a template in one segment, `namespace%2Fname`. */
const spelledWithOneSegment = (tail: string): { path: string; aliases: string[] } =>
  spelled(`${NAMED}${tail}`, `${PLURAL}/:name${tail}`, `${SINGULAR}/:name${tail}`);

const params = z.object({ namespace: namePart.optional(), name: templateName });
const reading = { service, method: 'GET', allow: READERS, params } as const;

/** `{yaml}` or, as in the design note, the template itself. */
const file = z
  .looseObject({ yaml: z.string().optional() })
  .refine((body) => Object.keys(body).length > 0, 'give "yaml", or the template itself')
  .refine((body) => body.yaml === undefined || Object.keys(body).length === 1, '"yaml" must be the only key')
  .transform((body, context) => {
    try {
      return { yaml: body.yaml ?? JSON.stringify(body) };
    } catch {
      context.addIssue('the template is nested too deeply');
      return z.NEVER;
    }
  });

export const pipelineTemplateApi = {
  validate: defineEndpoint({
    service,
    method: 'POST',
    ...spelled('/validate'),
    summary: 'Validate a pipeline template',
    allow: ['public'],
    body: file,
    response: z.looseObject({
      valid: z.boolean(),
      errors: z.array(z.looseObject({ message: z.string() })),
      template: z.unknown(),
    }),
  }),
  publish: defineEndpoint({
    service,
    method: 'POST',
    ...spelled('', '/v4/validator/pipelineTemplate', '/v4/pipelineTemplates'),
    summary: 'Publish a version of a pipeline template',
    allow: ['build', 'pipeline'],
    body: file,
    status: 201,
    response: namedVersion,
  }),
  list: defineEndpoint({
    service,
    method: 'GET',
    ...spelled(''),
    summary: 'List pipeline templates',
    allow: ['user', 'build'],
    query: countedQuery.extend({ search: searchText, sortBy: templateSort, namespace: namePart.optional() }),
    response: counted(pipelineTemplateResource),
  }),
  byId: defineEndpoint({
    ...reading,
    ...spelled('/:id'),
    summary: 'Get a pipeline template by its id',
    params: idParams,
    response: pipelineTemplateResource,
  }),
  byName: defineEndpoint({
    ...reading,
    ...spelled(NAMED),
    summary: 'Get a pipeline template; namespace%2Fname and a version or tag give that version, in a list',
    params: z.object({ namespace: templateName, name: z.union([namePart, versionOrTag]) }),
    response: z.union([pipelineTemplateResource, z.array(namedVersion)]),
  }),
  versions: defineEndpoint({
    ...reading,
    ...spelled(`${NAMED}/versions`),
    summary: "List a pipeline template's versions",
    query: countedQuery.extend({ sortBy: versionSort }),
    response: counted(versionResource),
  }),
  get: defineEndpoint({
    ...reading,
    path: `${SINGULAR}${NAMED}/:versionOrTag`,
    summary: 'Get a pipeline template by version, range or tag',
    params: params.extend({ versionOrTag }),
    response: namedVersion,
  }),
  getAsList: defineEndpoint({
    ...reading,
    path: `${PLURAL}${NAMED}/:versionOrTag`,
    summary: 'Get a pipeline template by version, range or tag, in a list of one',
    params: params.extend({ versionOrTag }),
    response: z.array(namedVersion),
  }),
  tags: defineEndpoint({
    ...reading,
    ...spelled(`${NAMED}/tags`),
    summary: "List a pipeline template's tags",
    query: countedQuery.extend({ sortBy: tagSort }),
    response: counted(tagResource),
  }),
  metrics: defineEndpoint({
    ...reading,
    ...spelled(`${NAMED}/metrics`),
    summary: "List a pipeline template's versions, with the numbers of jobs, pipelines and builds that use each",
    query: metricsQuery,
    response: z.array(versionResource.extend({ metrics: versionMetrics })),
  }),
  usage: defineEndpoint({
    ...reading,
    ...spelled(`${NAMED}/:versionOrTag/usage/pipelines`),
    summary: 'List the pipelines that use a version of a pipeline template',
    params: params.extend({ versionOrTag }),
    response: z.array(usingPipeline),
  }),
  putTag: defineEndpoint({
    ...changes.putTag,
    ...spelledWithOneSegment('/tags/:tag'),
    summary: "Point a pipeline template's tag at a version; a new tag gives 201",
    params: params.extend({ tag: tagName }),
  }),
  removeTag: defineEndpoint({
    ...changes.removeTag,
    ...spelledWithOneSegment('/tags/:tag'),
    summary: "Remove a pipeline template's tag",
    params: params.extend({ tag: tagName }),
  }),
  trust: defineEndpoint({
    ...changes.trust,
    ...spelled(`${NAMED}/trusted`),
    summary: 'Mark a pipeline template as trusted or not',
    params,
  }),
  removeVersion: defineEndpoint({
    ...changes.remove,
    ...spelledWithOneSegment('/versions/:version'),
    summary: 'Remove a version of a pipeline template, with its tags',
    params: params.extend({ version: exactVersion }),
  }),
  remove: defineEndpoint({
    ...changes.remove,
    ...spelledWithOneSegment(''),
    summary: 'Remove a pipeline template with all its versions and tags',
    params,
  }),
};
