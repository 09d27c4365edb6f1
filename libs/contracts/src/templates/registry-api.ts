import * as z from 'zod';
import { impactReport } from '../config-parser/impact-api';
import { defineEndpoint } from '../endpoint';
import { idSchema, pageQuery } from '../paging';
import {
  exactVersion,
  metricsQuery,
  namePart,
  READERS,
  searchText,
  tagName,
  tagResource,
  TEMPLATE_PATH,
  templateKind,
  templateParams as params,
  templateSort,
  usingPipeline,
  versionMetrics,
  versionOrTag,
  versionRange,
} from './shapes';

const templateSummary = z.object({
  kind: templateKind,
  namespace: z.string(),
  name: z.string(),
  description: z.string(),
  maintainer: z.string(),
  /** The owner. */
  pipelineId: z.number(),
  latestVersion: z.string().optional(),
  trustedSinceVersion: z.string().optional(),
  /** Of the highest version. */
  deprecation: z.string().optional(),
  createTime: z.string(),
  updateTime: z.string(),
});
export type TemplateSummary = z.output<typeof templateSummary>;

const versionSummary = z.object({
  version: z.string(),
  digest: z.string(),
  description: z.string(),
  tags: z.array(z.string()),
  trusted: z.boolean(),
  deprecation: z.string().optional(),
  createTime: z.string(),
  publishedBy: z.string(),
});
export type VersionSummary = z.output<typeof versionSummary>;

const tagChange = z.object({
  tag: z.string(),
  /** Absent if the tag was new. */
  from: z.string().optional(),
  /** Absent if the tag was removed. */
  to: z.string().optional(),
  time: z.string(),
  actor: z.string(),
});

const templateUser = usingPipeline.extend({ version: z.string(), requested: z.string(), jobs: z.array(z.string()) });
export type TemplateUser = z.output<typeof templateUser>;

const service = 'templates';
const reading = { service, method: 'GET', allow: READERS, params } as const;

/** Pawl's own routes, which treat both kinds of template alike. */
export const registryApi = {
  list: defineEndpoint({
    service,
    method: 'GET',
    path: '/v4/registry',
    summary: 'List the templates of both kinds',
    allow: READERS,
    query: pageQuery.extend({
      kind: templateKind.optional(),
      namespace: namePart.optional(),
      name: namePart.optional(),
      search: searchText,
      sortBy: templateSort,
    }),
    response: z.object({ count: z.number(), rows: z.array(templateSummary) }),
  }),
  get: defineEndpoint({
    ...reading,
    path: TEMPLATE_PATH,
    summary: 'Get a template and its tags',
    response: templateSummary.extend({ tags: z.array(tagResource) }),
  }),
  versions: defineEndpoint({
    ...reading,
    path: `${TEMPLATE_PATH}/versions`,
    summary: "List a template's versions, the highest first",
    query: pageQuery,
    response: z.array(versionSummary),
  }),
  metrics: defineEndpoint({
    ...reading,
    path: `${TEMPLATE_PATH}/metrics`,
    summary: "List a template's versions, with the numbers of jobs, pipelines and builds that use each",
    query: metricsQuery,
    response: z.array(versionSummary.extend({ metrics: versionMetrics })),
  }),
  version: defineEndpoint({
    ...reading,
    path: `${TEMPLATE_PATH}/versions/:versionOrTag`,
    summary: 'Get a version and its content; the digest is the SHA-256 of that content as compact JSON',
    params: params.extend({ versionOrTag }),
    response: versionSummary.extend({ content: z.unknown() }),
  }),
  history: defineEndpoint({
    ...reading,
    path: `${TEMPLATE_PATH}/history`,
    summary: "List every change of a template's tags, also after its removal",
    query: pageQuery.extend({ tag: tagName.optional() }),
    response: z.array(tagChange),
  }),
  usage: defineEndpoint({
    ...reading,
    path: `${TEMPLATE_PATH}/usage`,
    summary: 'List the pipelines that use a template; those that the caller may not read are only counted',
    query: z.strictObject({ version: versionOrTag.optional() }),
    response: z.object({ pipelines: z.array(templateUser), withheld: z.number() }),
  }),
  moveTagSafely: defineEndpoint({
    service,
    method: 'POST',
    path: `${TEMPLATE_PATH}/tags/:tag/move`,
    summary: 'Point a tag at a version, unless that breaks a pipeline or the tag has moved meanwhile (409)',
    allow: ['user', 'build', 'pipeline'],
    params: params.extend({ tag: tagName }),
    body: z.strictObject({
      version: exactVersion,
      from: exactVersion.nullable().optional().describe('Where the tag pointed in a preview; null if it did not exist'),
    }),
    response: z.object({ tag: tagResource, impact: impactReport }),
  }),
  deprecate: defineEndpoint({
    service,
    method: 'PUT',
    path: `${TEMPLATE_PATH}/deprecation`,
    summary: 'Deprecate a version, a range or all present versions; their users get the message as a warning',
    allow: ['user', 'build', 'pipeline'],
    params,
    body: z.strictObject({ message: z.string().trim().min(1).max(500), version: versionRange.optional() }),
    status: 204,
  }),
  undeprecate: defineEndpoint({
    service,
    method: 'DELETE',
    path: `${TEMPLATE_PATH}/deprecation`,
    summary: 'Withdraw the deprecation of a version, a range or all versions',
    allow: ['user', 'build', 'pipeline'],
    params,
    query: z.strictObject({ version: versionRange.optional() }),
    status: 204,
  }),
  transfer: defineEndpoint({
    service,
    method: 'PUT',
    path: `${TEMPLATE_PATH}/owner`,
    summary: 'Hand a template to another pipeline',
    allow: ['user'],
    params,
    body: z.strictObject({ pipelineId: idSchema }),
    status: 204,
  }),
};
