import type { LockOptions } from '../plan';

/** What a build asks of the gate. Each name is a lock. */
export interface GateRequest {
  /** The locks that it holds once it is through. */
  takes: string[];
  /** The locks that must be free, but that it does not take. */
  avoids?: string[];
  /** The named lock among `takes`, with its options. */
  lock?: Required<LockOptions> & { name: string };
}

/** Another build in the queue, or holding a lock. */
export interface Rival {
  groupId: number;
  buildId: number;
  claim?: string;
}

interface Verdict extends GateRequest {
  /** The gate's time, in epoch milliseconds, as are all times here. */
  at: number;
  /** The builds that end to make way for this one. */
  displaces?: (Rival & { how: 'collapse' | 'cancel' })[];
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
  /** When it gives up on its named lock. */
  deadline?: number;
}

export interface GateFrozen extends Verdict {
  state: 'frozen';
  /** Absent if the windows never end. */
  until?: number;
}

export type GateVerdict = GateOpen | GateBlocked | GateFrozen;
