import type { LockOptions } from '../plan';

/** What a build asks of the gate. The names are those of locks. */
export interface GateRequest {
  /** The locks that it holds once it is through. */
  takes: string[];
  /** The locks that must be free before it is. */
  avoids: string[];
  /** The one of these that a user named, with its options. */
  lock?: Required<LockOptions> & { name: string };
  freezeWindows?: string[];
  /** The states in which only the job's newest run keeps a waiting build. */
  collapses?: ('blocked' | 'frozen')[];
  /** Why it ignores its freeze windows. */
  forced?: string;
}

/** A build that ends to make way for another. */
export interface Displaced {
  buildId: number;
  how: 'collapse' | 'cancel';
  inFavourOf: number;
}

interface Verdict extends GateRequest {
  /** The gate's time, in epoch milliseconds, as are all times here. */
  at: number;
  displaces?: Displaced[];
}

export interface GateOpen extends Verdict {
  state: 'open';
  /** When its named lock is released, if it has not ended by then. */
  expiresAt?: number;
}

export interface GateBlocked extends Verdict {
  state: 'blocked';
  /** Its place in the queue: lower goes first. */
  ticket: number;
  /** The first few of the builds that it waits for. */
  behind: number[];
  /** When it gives up on its named lock, if that is among what it waits for. */
  deadline?: number;
}

export interface GateFrozen extends Verdict {
  state: 'frozen';
  ticket: number;
  until: number;
}

export type GateVerdict = GateOpen | GateBlocked | GateFrozen;
