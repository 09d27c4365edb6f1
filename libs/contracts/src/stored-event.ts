import type { Fact } from '@pawl/decider';

export interface StoredEvent<E extends Fact = Fact> {
  readonly id: string;
  readonly type: string;
  readonly schemaVersion: number;
  readonly stream: string;
  /** Counts from 1 within the stream. */
  readonly version: number;
  readonly time: string;
  readonly actor: string;
  readonly correlationId: string;
  readonly causationId?: string;
  readonly data: E;
}

export interface SealedEvent<E extends Fact = Fact> extends StoredEvent<E> {
  /** Counts from 1 within the service, without gaps. */
  readonly position: number;
  readonly hash: string;
}
