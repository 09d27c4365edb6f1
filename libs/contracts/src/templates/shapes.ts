import * as z from 'zod';
import { flagSchema, pageQuery } from '../paging';

const text = (pattern: RegExp, rule: string): z.ZodString => z.string().max(200).regex(pattern, `must be ${rule}`);

export const namePart = text(/^[\w-]+$/, 'made of letters, digits, "_" and "-"');
export const templateName = text(/^([\w-]+\/)?[\w-]+$/, 'a name, or a namespace and a name with %2F between them');
export const tagName = text(/^[a-zA-Z][\w.-]{1,29}$/, 'a letter and 1 to 29 of letters, digits, ".", "_" and "-"');
export const exactVersion = text(/^\d+\.\d+\.\d+$/, 'an exact version, such as 1.2.3');
export const versionRange = text(/^\d+(\.\d+){0,2}$/, 'a version, such as 1, 1.2 or 1.2.3');
export const versionOrTag = text(/^(\d+(\.\d+){0,2}|[a-zA-Z][\w.-]{1,29})$/, 'a version, such as 1 or 1.2.3, or a tag');
export const templateKind = z.enum(['job', 'pipeline']);

/** The path parameters by which Pawl's own routes name a template of either kind. */
export const templateParams = z.object({ kind: templateKind, namespace: namePart, name: namePart });
export const TEMPLATE_PATH = '/v4/registry/:kind/:namespace/:name';

export const READERS = ['user', 'build', 'pipeline'] as const;

export const countedQuery = pageQuery.extend({ getCount: flagSchema.default(false) });

/** With `getCount=true`, a list comes with the number of rows on all its pages. */
export const counted = <Row extends z.ZodType>(
  row: Row,
): z.ZodUnion<[z.ZodArray<Row>, z.ZodObject<{ count: z.ZodNumber; rows: z.ZodArray<Row> }>]> =>
  z.union([z.array(row), z.object({ count: z.number(), rows: z.array(row) })]);

export const versionSort = z
  .enum(['id', 'createTime', 'namespace', 'name', 'version', 'description', 'maintainer', 'pipelineId', 'trusted'])
  .default('id');
export const templateSort = z
  .enum(['id', 'createTime', 'updateTime', 'namespace', 'name', 'maintainer', 'pipelineId'])
  .default('id');
export const tagSort = z.enum(['id', 'createTime', 'tag', 'version']).default('id');
export const searchText = z.string().max(200).optional();

const instant = z
  .string()
  .refine((time) => /^\d{4}-\d\d-\d\d/.test(time) && !Number.isNaN(Date.parse(time)), 'must be an ISO 8601 time')
  .transform((time) => new Date(time).toISOString());
export const metricsQuery = pageQuery.extend({ startTime: instant.optional(), endTime: instant.optional() });

const count = z.object({ count: z.number() });
export const versionMetrics = z.object({ jobs: count, builds: count, pipelines: count });
export type VersionMetrics = z.output<typeof versionMetrics>;

export const templateType = z.enum(['JOB', 'PIPELINE']);

export const tagResource = z.object({
  id: z.number(),
  createTime: z.string(),
  namespace: z.string(),
  name: z.string(),
  tag: z.string(),
  version: z.string(),
  templateType,
});
export type TagResource = z.output<typeof tagResource>;

export const usingPipeline = z.object({
  id: z.number(),
  name: z.string(),
  scmRepo: z.looseObject({}),
  admins: z.record(z.string(), z.boolean()),
  lastRun: z.string().optional(),
});
export type UsingPipeline = z.output<typeof usingPipeline>;
