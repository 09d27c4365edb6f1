import { ambient, withAmbient } from '@pawl/database';
import { randomUUID } from 'node:crypto';

/** Who and what set off the work in hand. Every event appended meanwhile records it. */
export interface Cause {
  readonly actor: string;
  readonly correlationId: string;
  readonly causationId?: string;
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
