import * as z from 'zod';

const map = z.record(z.string(), z.unknown());

const jobSchema = z.strictObject({
  template: z.string().optional(),
  image: z.string().optional(),
  steps: z.array(z.union([z.string(), z.record(z.string(), z.string())])).optional(),
  environment: map.optional(),
  secrets: z.array(z.string()).optional(),
  annotations: map.optional(),
  settings: map.optional(),
  description: z.string().optional(),
  requires: z.union([z.string(), z.array(z.string())]).optional(),
});
export type Job = z.output<typeof jobSchema>;

export const pipelineSchema = z.strictObject({
  annotations: map.optional(),
  shared: jobSchema.optional(),
  jobs: z.record(z.string().regex(/^[\w-]+$/), jobSchema),
});

export const jobTemplateSchema = z.strictObject({
  namespace: z
    .string()
    .regex(/^[\w-]+$/)
    .optional(),
  name: z.string().regex(/^([\w-]+\/)?[\w-]+$/),
  version: z.string().regex(/^\d+(\.\d+){0,2}$/),
  description: z.string(),
  maintainer: z.string(),
  config: jobSchema.omit({ template: true }).required({ image: true, steps: true }),
});
export type JobTemplate = z.output<typeof jobTemplateSchema>;
