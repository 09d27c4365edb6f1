import type { SealedEvent } from '@pawl/contracts';
import type { Fact } from '@pawl/decider';
import * as z from 'zod';

export interface Message {
  key: string;
  value: string;
  headers: Record<string, string>;
}

const cloudEvent = z.object({
  id: z.string(),
  subject: z.string(),
  time: z.string(),
  data: z.custom<Fact>((data) => typeof (data as Partial<Fact> | null | undefined)?.type === 'string'),
  schemaversion: z.int(),
  streamversion: z.int(),
  // The integers of CloudEvents have 32 bits.
  position: z.string().regex(/^\d+$/),
  hash: z.string(),
  actor: z.string(),
  correlationid: z.string(),
  causationid: z.string().optional(),
});

/** A CloudEvent 1.0 in the structured mode of its Kafka binding, keyed by stream. */
export function toMessage(service: string, event: SealedEvent): Message {
  const attributes: z.input<typeof cloudEvent> = {
    id: event.id,
    subject: event.stream,
    time: event.time,
    schemaversion: event.schemaVersion,
    streamversion: event.version,
    position: String(event.position),
    hash: event.hash,
    actor: event.actor,
    correlationid: event.correlationId,
    causationid: event.causationId,
    data: event.data,
  };
  const context = { specversion: '1.0', source: `/pawl/${service}`, type: `pawl.${service}.${event.type}` };
  return {
    key: event.stream,
    value: JSON.stringify({ ...context, datacontenttype: 'application/json', ...attributes }),
    headers: { 'content-type': 'application/cloudevents+json; charset=UTF-8' },
  };
}

/** Gives undefined for a message that Pawl did not write. */
export function fromMessage(value: string): SealedEvent | undefined {
  let event: z.output<typeof cloudEvent>;
  try {
    event = cloudEvent.parse(JSON.parse(value));
  } catch {
    return undefined;
  }
  return {
    id: event.id,
    type: event.data.type,
    schemaVersion: event.schemaversion,
    stream: event.subject,
    version: event.streamversion,
    time: event.time,
    actor: event.actor,
    correlationId: event.correlationid,
    ...(event.causationid !== undefined && { causationId: event.causationid }),
    data: event.data,
    position: Number(event.position),
    hash: event.hash,
  };
}
