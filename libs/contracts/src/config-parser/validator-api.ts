import * as z from 'zod';
import { badRequest } from '../api-error';
import { defineEndpoint } from '../endpoint';

export const validatorApi = {
  pipeline: defineEndpoint({
    service: 'config-parser',
    method: 'POST',
    path: '/v4/validator',
    summary: "Validate a pipeline's file and expand its templates",
    allow: ['public'],
    body: z.strictObject({
      yaml: z.string().default(''),
      file: z.enum(['screwdriver.yaml', '.cnb.yml']).default('screwdriver.yaml'),
      explain: z.boolean().optional(),
    }),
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

/** As in Screwdriver, a template that is not YAML, or that builds on a missing one, is a 400 and not a list of errors. */
export function unlessUnreadable<Answer extends TemplateAnswer>(answer: Answer): Answer {
  const { errors, template, diagnostics } = answer;
  const lacksParent = diagnostics.some(({ code }) => code === 'unknown-template');
  if (errors.length === 0 || (template !== undefined && !lacksParent)) return answer;
  throw badRequest(errors.map(({ message }) => message).join('\n'), { errors, diagnostics });
}

interface TemplateAnswer {
  errors: { message: string }[];
  template: unknown;
  diagnostics: { code: string }[];
}
