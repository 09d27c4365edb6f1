import type { Fact } from '@pawl/decider';

/**
 * Stored events are never edited. To change an event's shape, append to its type's list here a function from the
 * old shape to the new one; that also raises its schema version. Event types are unique across services.
 */
export const upcasters: Readonly<Record<string, readonly ((data: never) => Fact)[]>> = {};
