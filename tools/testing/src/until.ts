import { setTimeout as sleep } from 'node:timers/promises';

type Present<T> = Exclude<T, false | undefined>;

/** Waits for a condition, and gives its first value other than false or undefined. */
export async function until<T>(look: () => T | Promise<T>, timeoutMs = 180_000): Promise<Present<T>> {
  const deadline = Date.now() + timeoutMs;
  for (let delay = 5; Date.now() < deadline; delay = Math.min(delay * 2, 100)) {
    const value = await look();
    if (value !== false && value !== undefined) return value as Present<T>;
    await sleep(delay);
  }
  throw new Error(`This never came true: ${look.toString()}`);
}
