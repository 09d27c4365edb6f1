import * as z from 'zod';
import { defineCall } from '../call';
import { defineEndpoint } from '../endpoint';
import type { Principal } from '../principal';
import type { OfTemplate } from '../templates/events';
import { READERS, tagName, TEMPLATE_PATH, templateParams, versionOrTag } from '../templates/shapes';

/** Something added has no `before`, and something removed no `after`. */
const difference = z.object({
  /** Such as `jobs`, `main`, `steps`, `test`. */
  path: z.array(z.string()),
  before: z.unknown().optional(),
  after: z.unknown().optional(),
});
export type Difference = z.output<typeof difference>;

export const IMPACTS = ['broken', 'changed', 'fixed', 'already-broken', 'unchanged'] as const;
export type Impact = (typeof IMPACTS)[number];

const pipelineImpact = z.object({
  id: z.number(),
  name: z.string(),
  /** The commit whose file was compiled. */
  sha: z.string(),
  impact: z.enum(IMPACTS),
  differences: z.array(difference),
  /** The errors after the change, and the warnings that it brings. */
  diagnostics: z.array(z.unknown()),
});
export type PipelineImpact = z.output<typeof pipelineImpact>;

export const impactReport = z.object({
  tag: z.string(),
  /** Where the tag points now. */
  from: z.string().optional(),
  to: z.string(),
  /** Of all pipelines that pick up the change. */
  counts: z.record(z.enum(IMPACTS), z.number()),
  /** Those that the caller may read, the broken ones first. */
  pipelines: z.array(pipelineImpact),
  withheld: z.number(),
});
export type ImpactReport = z.output<typeof impactReport>;

export const impactApi = {
  preview: defineEndpoint({
    service: 'config-parser',
    method: 'POST',
    path: `${TEMPLATE_PATH}/impact`,
    summary: 'Compile every pipeline that would pick up a tag move, or the publication of a file; changes nothing',
    allow: READERS,
    params: templateParams,
    body: z
      .strictObject({ tag: tagName.default('latest'), version: versionOrTag.optional(), yaml: z.string().optional() })
      .refine(({ version, yaml }) => (version === undefined) !== (yaml === undefined), 'give "version" or "yaml"'),
    response: impactReport,
  }),
  differences: defineEndpoint({
    service: 'config-parser',
    method: 'GET',
    path: `${TEMPLATE_PATH}/differences`,
    summary: 'Compare two versions of a template',
    allow: READERS,
    params: templateParams,
    query: z.strictObject({ from: versionOrTag, to: versionOrTag }),
    response: z.object({ from: z.string(), to: z.string(), differences: z.array(difference) }),
  }),
};

export interface TagMove extends OfTemplate {
  caller: Principal;
  tag: string;
  version: string;
}

export const impactCalls = {
  previewTagMove: defineCall<TagMove, ImpactReport>('config-parser', 'previewTagMove'),
};
