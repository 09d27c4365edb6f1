import * as z from 'zod';
import { defineEndpoint } from '../endpoint';

/** One server-sent event. It says what to read again, and nothing of what happened. */
export interface Changes {
  /** Such as `pipeline:3`, `run:12`, `build:40` or `template:platform/node`. */
  subjects: string[];
  /** Anything may have changed: the stream has no place to resume from, or is too far behind it. */
  everything?: true;
}

export const changesApi = {
  follow: defineEndpoint({
    service: 'gateway',
    method: 'GET',
    path: '/v4/changes',
    summary: 'Follow, as server-sent events, which of the things that the caller may read have changed',
    allow: ['user'],
    query: z.strictObject({
      after: z
        .string()
        .max(200)
        .optional()
        .describe('The id of an earlier event; the header Last-Event-ID wins over it'),
    }),
  }),
};
