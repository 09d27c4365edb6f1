import * as z from 'zod';
import { defineEndpoint } from '../endpoint';
import { idParams } from '../paging';

export const stepResource = z.object({
  id: z.number(),
  buildId: z.number(),
  name: z.string(),
  command: z.string().optional(),
  code: z.number().optional(),
  startTime: z.string().optional(),
  endTime: z.string().optional(),
  lines: z.number().optional(),
});
export type StepResource = z.output<typeof stepResource>;

const stepParams = idParams.extend({ name: z.string() });

export const stepApi = {
  list: defineEndpoint({
    service: 'workflow',
    method: 'GET',
    path: '/v4/builds/:id/steps',
    summary: "List a build's steps",
    allow: ['user', 'build', 'pipeline'],
    params: idParams,
    query: z.strictObject({ status: z.enum(['active', 'success', 'failure']).optional() }),
    response: z.array(stepResource),
  }),
  get: defineEndpoint({
    service: 'workflow',
    method: 'GET',
    path: '/v4/builds/:id/steps/:name',
    summary: 'Get a step',
    allow: ['user', 'build', 'pipeline'],
    params: stepParams,
    response: stepResource,
  }),
  update: defineEndpoint({
    service: 'workflow',
    method: 'PUT',
    path: '/v4/builds/:id/steps/:name',
    summary: 'Report that a step has started or, with a code, ended',
    allow: ['build'],
    params: stepParams,
    body: z.strictObject({
      startTime: z.iso.datetime({ offset: true }).optional(),
      endTime: z.iso.datetime({ offset: true }).optional(),
      code: z.int().optional(),
      lines: z.int().nonnegative().optional(),
    }),
    response: stepResource,
  }),
};
