/** Another writer got there first. Thrown inside a transaction, it makes the whole transaction run again. */
export class ConflictError extends Error {}

/** Something that the work depends on is away for now. The message is not at fault, so it is never parked. */
export class TransientError extends Error {}

export class StorageFullError extends TransientError {
  constructor(cause: unknown) {
    super("Pawl's disk is full, so this was not saved. It will work again as soon as there is room.", { cause });
  }
}
