import type { Channel } from '@pawl/contracts';
import type { Notice, Occasion } from '../notices/notice';

/** One thing to say to one target. */
export interface Draft<Details> {
  receiver: string;
  target: string;
  subject: string;
  topic?: string;
  details: Details;
}

export interface Parcel<Details> {
  /** The same for every attempt, so that a receiver can tell a repetition. */
  key: string;
  receiver: string;
  target: string;
  subject: string;
  notice: Notice;
  details: Details;
  /** That of the last delivery with the same topic. */
  receipt?: string;
  /** Aborts when the service stops. */
  signal: AbortSignal;
}

/** One way of telling people or programs. */
export interface Sender<Details = unknown> {
  readonly channel: Channel;
  /** The servers that an administrator has configured for it. */
  readonly receivers: readonly string[];
  /** A draft may name a receiver that is not configured; the delivery log then says so. */
  draft(occasion: Occasion): Draft<Details>[];
  /** Throws a `ReceiverError` if the receiver does not take it. May give a receipt. */
  send(parcel: Parcel<Details>): Promise<string | undefined>;
}
