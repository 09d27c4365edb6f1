import type { StoredEvent } from '@pawl/contracts';
import type { Fact } from '@pawl/decider';

/** For each event type, the steps that lift its data from schema version 1 to 2, from 2 to 3, and so on. */
export type Upcasters = Readonly<Record<string, readonly ((data: never) => Fact)[]>>;

export function currentSchemaVersion(upcasters: Upcasters, type: string): number {
  return (upcasters[type]?.length ?? 0) + 1;
}

export function upcast<Event extends StoredEvent>(upcasters: Upcasters, event: Event): Event {
  const schemaVersion = currentSchemaVersion(upcasters, event.type);
  if (event.schemaVersion === schemaVersion) return event;
  if (event.schemaVersion > schemaVersion) {
    throw new Error(`${event.type} has schema version ${event.schemaVersion}, which only a newer Pawl can read`);
  }
  const steps = upcasters[event.type]?.slice(event.schemaVersion - 1) ?? [];
  return { ...event, schemaVersion, data: steps.reduce((data, step) => step(data as never), event.data) };
}
