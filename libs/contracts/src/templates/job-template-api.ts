import * as z from 'zod';
import { defineEndpoint } from '../endpoint';
import { flagSchema, idParams, pageQuery } from '../paging';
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
  usingPipeline,
  versionMetrics,
  versionOrTag,
  versionSort,
} from './shapes';

const jobTemplateResource = z.looseObject({
  id: z.number(),
  namespace: z.string(),
  name: z.string(),
  version: z.string(),
  description: z.string(),
  maintainer: z.string(),
  config: z.unknown().optional(),
  labels: z.array(z.string()),
  pipelineId: z.number(),
  createTime: z.string(),
  trusted: z.boolean(),
  latest: z.boolean(),
  digest: z.string(),
  deprecation: z.string().optional(),
});
export type JobTemplateResource = z.output<typeof jobTemplateResource>;

const service = 'templates';
const PATH = '/v4/templates/:name';
const params = z.object({ name: templateName });
const reading = { service, method: 'GET', allow: READERS, params } as const;

export const jobTemplateApi = {
  publish: defineEndpoint({
    service,
    method: 'POST',
    path: '/v4/templates',
    summary: 'Publish a version of a job template',
    allow: ['build', 'pipeline'],
    body: z.strictObject({ yaml: z.string() }),
    status: 201,
    response: jobTemplateResource,
  }),
  list: defineEndpoint({
    service,
    method: 'GET',
    path: '/v4/templates',
    summary: 'List the versions of all job templates; compact gives only the highest of each, without its config',
    allow: ['user', 'build'],
    query: countedQuery.extend({
      search: searchText,
      sortBy: versionSort,
      namespace: namePart.optional(),
      distinct: z.enum(['namespace', 'name', 'version', 'description', 'maintainer', 'pipelineId']).optional(),
      compact: flagSchema.default(false),
    }),
    response: counted(z.union([jobTemplateResource, z.record(z.string(), z.unknown())])),
  }),
  byId: defineEndpoint({
    ...reading,
    path: '/v4/template/:id',
    summary: 'Get a version of a job template by its id',
    params: idParams,
    response: jobTemplateResource,
  }),
  versions: defineEndpoint({
    ...reading,
    path: PATH,
    summary: "List a job template's versions",
    query: countedQuery.extend({ sortBy: versionSort }),
    response: counted(jobTemplateResource),
  }),
  get: defineEndpoint({
    ...reading,
    path: `${PATH}/:versionOrTag`,
    summary: 'Get a job template by version, range or tag',
    params: params.extend({ versionOrTag }),
    response: jobTemplateResource,
  }),
  tags: defineEndpoint({
    ...reading,
    path: `${PATH}/tags`,
    summary: "List a job template's tags",
    query: pageQuery.extend({ sortBy: tagSort }),
    response: z.array(tagResource),
  }),
  metrics: defineEndpoint({
    ...reading,
    path: `${PATH}/metrics`,
    summary: "List a job template's versions, with the numbers of jobs, pipelines and builds that use each",
    query: metricsQuery,
    response: z.array(jobTemplateResource.extend({ metrics: versionMetrics })),
  }),
  usage: defineEndpoint({
    ...reading,
    path: `${PATH}/:versionOrTag/usage/pipelines`,
    summary: 'List the pipelines that use a version of a job template',
    params: params.extend({ versionOrTag }),
    response: z.array(usingPipeline),
  }),
  putTag: defineEndpoint({
    ...changes.putTag,
    path: `${PATH}/tags/:tag`,
    summary: "Point a job template's tag at a version; a new tag gives 201",
    params: params.extend({ tag: tagName }),
  }),
  removeTag: defineEndpoint({
    ...changes.removeTag,
    path: `${PATH}/tags/:tag`,
    summary: "Remove a job template's tag",
    params: params.extend({ tag: tagName }),
  }),
  trust: defineEndpoint({
    ...changes.trust,
    path: `${PATH}/trusted`,
    summary: 'Mark a job template as trusted or not',
    params,
  }),
  removeVersion: defineEndpoint({
    ...changes.remove,
    path: `${PATH}/versions/:version`,
    summary: 'Remove a version of a job template, with its tags',
    params: params.extend({ version: exactVersion }),
  }),
  remove: defineEndpoint({
    ...changes.remove,
    path: PATH,
    summary: 'Remove a job template with all its versions and tags',
    params,
  }),
};
