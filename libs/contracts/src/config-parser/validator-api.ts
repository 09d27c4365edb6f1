import * as z from 'zod';
import { defineEndpoint } from '../endpoint';

export const validatorApi = {
  pipeline: defineEndpoint({
    service: 'config-parser',
    method: 'POST',
    path: '/v4/validator',
    summary: "Validate a pipeline's file and expand its templates",
    allow: ['public'],
    body: z.strictObject({ yaml: z.string().default(''), explain: z.boolean().optional() }),
    response: z.looseObject({ errors: z.array(z.string()).optional() }),
  }),
  jobTemplate: defineEndpoint({
    service: 'config-parser',
    method: 'POST',
    path: '/v4/validator/template',
    summary: 'Validate a job template',
    allow: ['public'],
    body: z.strictObject({ yaml: z.string() }),
    response: z.looseObject({ errors: z.array(z.looseObject({ message: z.string() })), template: z.unknown() }),
  }),
  schema: defineEndpoint({
    service: 'config-parser',
    method: 'GET',
    path: '/v4/validator/schemas/:kind',
    summary: 'Get the JSON Schema of a kind of file, for an editor',
    allow: ['public'],
    params: z.object({ kind: z.string() }),
    response: z.record(z.string(), z.unknown()),
  }),
};
