import * as z from 'zod';
import { defineEndpoint } from '../endpoint';
import { idParams } from '../paging';

/** Time in epoch milliseconds, message, and number within the step. */
const logLine = z.object({ t: z.number(), m: z.string(), n: z.int().nonnegative() });
export type LogLine = z.output<typeof logLine>;

export const LOG_LINES_PER_PAGE = 1000;

const params = idParams.extend({ name: z.string().max(200) });

export const logApi = {
  read: defineEndpoint({
    service: 'metadata',
    method: 'GET',
    path: '/v4/builds/:id/steps/:name/logs',
    summary: "Read a step's log; the header X-More-Data says whether more lines follow or may follow",
    allow: ['user', 'build', 'pipeline'],
    params,
    query: z.strictObject({
      from: z.coerce.number().int().nonnegative().default(0),
      pages: z.coerce.number().int().positive().max(100).default(10),
    }),
    response: z.array(logLine),
  }),
  append: defineEndpoint({
    service: 'metadata',
    method: 'POST',
    path: '/v4/builds/:id/steps/:name/logs',
    summary: "Add consecutive lines to a step's log; sending them again changes nothing",
    allow: ['build'],
    params,
    body: z.array(logLine).min(1).max(10_000),
    status: 204,
  }),
};
