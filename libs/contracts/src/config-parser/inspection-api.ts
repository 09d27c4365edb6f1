import * as z from 'zod';
import { defineEndpoint } from '../endpoint';
import type { JobExplanation } from '../explanation';
import type { WorkflowGraph } from '../plan';
import type { StepOutline } from '../step-outline';

export const INSPECTED_KINDS = ['screwdriver', 'cnb', 'job-template', 'pipeline-template'] as const;
export type InspectedKind = (typeof INSPECTED_KINDS)[number];

export interface Inspection {
  /** Absent for a broken pipeline whose dialect was not given. */
  kind?: InspectedKind;
  diagnostics: unknown[];
  /** The rest is absent if there are errors. */
  graph?: WorkflowGraph;
  jobs?: (JobExplanation & { outline?: StepOutline })[];
  /** A template, with all that it builds on. */
  template?: unknown;
}

export const inspectionApi = {
  inspect: defineEndpoint({
    service: 'config-parser',
    method: 'POST',
    path: '/v4/validator/file',
    summary:
      'Check a file of any kind, for an editor; however broken the file is, the answer is a 200 with diagnostics',
    allow: ['public'],
    body: z.strictObject({
      yaml: z.string(),
      kind: z.enum(INSPECTED_KINDS).optional().describe('Otherwise it follows from the content'),
    }),
    response: z.custom<Inspection>(),
  }),
};
