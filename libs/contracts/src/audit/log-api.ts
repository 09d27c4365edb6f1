import * as z from 'zod';
import { defineCall } from '../call';
import { defineEndpoint } from '../endpoint';
import { idSchema } from '../paging';
import { SERVICE_NAMES } from '../service-name';
import type { SealedEvent } from '../stored-event';
import { exportedEventSchema } from './seal-api';

/** A moment, in the form in which events record theirs. A date alone means its first moment in UTC. */
export const momentSchema = z
  .union(
    [z.iso.datetime({ offset: true }), z.iso.date()],
    'must be an ISO date, or a time with its zone, such as 2026-01-31T14:00:00Z',
  )
  .transform((text) => new Date(text).toISOString());

const subject = z
  .string()
  .regex(
    /^((pipeline|job|run|build):\d+|(template|user):.+)$/,
    'must be pipeline:ID, job:ID, run:ID, build:ID, template:NAMESPACE/NAME or user:NAME',
  );

const auditEntry = exportedEventSchema.extend({
  data: z.looseObject({ type: z.string() }),
  subjects: z.array(z.string()),
  sentence: z.string(),
});
export type AuditEntry = z.output<typeof auditEntry>;

export interface EventFilter {
  actor?: string;
  types?: string[];
  correlationId?: string;
  /** An event must be about all of them. */
  subjects?: string[];
  /** Both ends are included. */
  from?: string;
  to?: string;
}

export interface LogSearchRequest extends EventFilter {
  newestFirst: boolean;
  /** The position at which the previous page ended. */
  beyond?: number;
  limit: number;
}

export const auditLogCalls = {
  search: defineCall<LogSearchRequest, SealedEvent[]>('any', 'searchLog'),
};

export const auditLogApi = {
  search: defineEndpoint({
    service: 'gateway',
    method: 'GET',
    path: '/v4/audit/events',
    summary: "Search the events of all services; a pipeline's admin names that pipeline",
    allow: ['user'],
    query: z.strictObject({
      actor: z.string().optional(),
      subject: subject.optional(),
      pipelineId: idSchema.optional(),
      type: z.string().optional(),
      correlationId: z.string().optional(),
      service: z.enum(SERVICE_NAMES).optional(),
      from: momentSchema.optional(),
      to: momentSchema.optional(),
      sort: z.enum(['ascending', 'descending']).default('descending'),
      count: z.coerce.number().int().min(1).max(1000).default(100),
      cursor: z
        .string()
        .regex(/^[a-z-]+\.\d{1,15}(_[a-z-]+\.\d{1,15})*$/, 'must be the "next" of the previous page')
        .optional(),
    }),
    response: z.object({ entries: z.array(auditEntry), next: z.string().optional() }),
  }),
};
