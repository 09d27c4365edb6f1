import * as z from 'zod';
import { defineEndpoint } from '../endpoint';
import { flagSchema, idParams } from '../paging';

const LAST_TIME = 253_402_300_799_000;

/** Time in epoch milliseconds, message, and number within the step. */
const logLine = z.object({ t: z.number().min(0).max(LAST_TIME), m: z.string(), n: z.int().nonnegative() });
export type LogLine = z.output<typeof logLine>;

export const LOG_LINES_PER_PAGE = 1000;

const params = idParams.extend({ name: z.string().max(200) });

function isTimeZone(timeZone: string): boolean {
  try {
    new Intl.DateTimeFormat('en-US', { timeZone });
    return true;
  } catch {
    return false;
  }
}

export const logApi = {
  read: defineEndpoint({
    service: 'metadata',
    method: 'GET',
    path: '/v4/builds/:id/steps/:name/logs',
    summary: "Read a step's log; the header X-More-Data says whether more lines follow or may follow",
    allow: ['user', 'build', 'pipeline'],
    params,
    query: z.strictObject({
      /** The first line or, descending, the last. Without it, the log's own. */
      from: z.coerce.number().int().nonnegative().optional(),
      pages: z.coerce.number().int().positive().default(10),
      sort: z.enum(['ascending', 'descending']).default('ascending'),
      /** A download is the whole log as text, and the rest of the options shape it. */
      type: z.enum(['preview', 'download']).default('preview'),
      timestamp: flagSchema.default(false),
      timestampFormat: z.enum(['full-time', 'simple-time', 'elapsed-build', 'elapsed-step']).default('full-time'),
      timezone: z.string().refine(isTimeZone, 'must be a time zone such as Europe/Paris').default('UTC'),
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
    body: z
      .array(logLine)
      .min(1)
      .max(10_000)
      .refine((lines) => lines.every(({ n }, index) => n - index === lines[0]?.n), 'lines must be numbered in a row'),
    status: 204,
  }),
};
