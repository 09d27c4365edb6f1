/**
 * Wraps `work` so that callers share runs, and each caller is served by a run that began after its call.
 * A run first waits for `gather`, so that more callers join it.
 */
export function coalesce<T>(work: () => Promise<T>, gather?: () => Promise<unknown>): () => Promise<T> {
  let running: Promise<unknown> = Promise.resolve();
  let next: Promise<T> | undefined;
  return () => {
    if (!next) {
      next = running
        .then(() => gather?.())
        .then(() => {
          next = undefined;
          return work();
        });
      running = next.catch(() => undefined);
    }
    return next;
  };
}
