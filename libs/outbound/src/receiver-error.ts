/** Somebody else's server did not take a request. The message is fit to show to users. */
export class ReceiverError extends Error {
  constructor(
    message: string,
    /** Whether the same request may succeed later. */
    readonly temporary: boolean,
    /** How long the receiver asked to be left alone. */
    readonly retryAfterMs?: number,
  ) {
    super(message);
  }
}
