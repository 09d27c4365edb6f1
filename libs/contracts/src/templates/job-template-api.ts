import * as z from 'zod';
import { defineEndpoint } from '../endpoint';
import { pageQuery } from '../paging';

const jobTemplateResource = z.looseObject({
  id: z.number(),
  namespace: z.string(),
  name: z.string(),
  version: z.string(),
  description: z.string(),
  maintainer: z.string(),
  config: z.unknown(),
  labels: z.array(z.string()),
  pipelineId: z.number(),
  createTime: z.string(),
  trusted: z.boolean(),
  latest: z.boolean(),
});
export type JobTemplateResource = z.output<typeof jobTemplateResource>;

const tagResource = z.object({
  id: z.number(),
  namespace: z.string(),
  name: z.string(),
  tag: z.string(),
  version: z.string(),
  createTime: z.string(),
});
export type TagResource = z.output<typeof tagResource>;

const name = z.string().min(1).max(200);

export const jobTemplateApi = {
  publish: defineEndpoint({
    service: 'templates',
    method: 'POST',
    path: '/v4/templates',
    summary: 'Publish a version of a job template',
    allow: ['build', 'pipeline'],
    body: z.strictObject({ yaml: z.string() }),
    status: 201,
    response: jobTemplateResource,
  }),
  versions: defineEndpoint({
    service: 'templates',
    method: 'GET',
    path: '/v4/templates/:name',
    summary: "List a job template's versions",
    allow: ['user', 'build', 'pipeline'],
    params: z.object({ name }),
    query: pageQuery,
    response: z.array(jobTemplateResource),
  }),
  tags: defineEndpoint({
    service: 'templates',
    method: 'GET',
    path: '/v4/templates/:name/tags',
    summary: "List a job template's tags",
    allow: ['user', 'build', 'pipeline'],
    params: z.object({ name }),
    query: pageQuery,
    response: z.array(tagResource),
  }),
  get: defineEndpoint({
    service: 'templates',
    method: 'GET',
    path: '/v4/templates/:name/:versionOrTag',
    summary: 'Get a job template by version, range or tag',
    allow: ['user', 'build', 'pipeline'],
    params: z.object({ name, versionOrTag: z.string() }),
    response: jobTemplateResource,
  }),
  putTag: defineEndpoint({
    service: 'templates',
    method: 'PUT',
    path: '/v4/templates/:name/tags/:tag',
    summary: 'Point a tag at a version',
    allow: ['build', 'pipeline'],
    params: z.object({
      name,
      tag: z
        .string()
        .regex(/^[a-zA-Z][\w.-]{0,29}$/, 'must be a letter and up to 29 of letters, digits, ".", "_" and "-"'),
    }),
    body: z.strictObject({ version: z.string() }),
    response: tagResource,
  }),
};
