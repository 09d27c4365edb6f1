import { AsyncLocalStorage } from 'node:async_hooks';

// One storage serves every ambient value, because on Node 20 each further one slows every promise.
const storage = new AsyncLocalStorage<ReadonlyMap<object, unknown>>();

/** Runs `work`, and all that it awaits, with `value` filed under `key`. */
export function withAmbient<T>(key: object, value: unknown, work: () => T): T {
  return storage.run(new Map(storage.getStore()).set(key, value), work);
}

export function ambient<T>(key: object): T | undefined {
  return storage.getStore()?.get(key) as T | undefined;
}
