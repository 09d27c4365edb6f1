import { ambient, withAmbient } from '@pawl/database';
import { randomUUID } from 'node:crypto';

/** Who and what set off the work in hand. Every event appended meanwhile records it. */
export interface Cause {
  readonly actor: string;
  readonly correlationId: string;
  readonly causationId?: string;
  /** Set for a question about the past: views and streams are read as they were at this time. */
  readonly asOf?: string;
}

const KEY = {};

export function withCause<T>(cause: Cause, work: () => T): T {
  return withAmbient(KEY, cause, work);
}

export function currentCause(): Cause | undefined {
  return ambient<Cause>(KEY);
}

export function causeOrSystem(): Cause {
  return currentCause() ?? { actor: 'system', correlationId: randomUUID() };
}

/** Lets a question about the past look at the present, as a check of rights must. */
export function inThePresent<T>(work: () => T): T {
  const cause = currentCause();
  return cause?.asOf === undefined ? work() : withCause({ ...cause, asOf: undefined }, work);
}
