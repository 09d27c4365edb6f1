import { setFlagsFromString } from 'node:v8';

/**
 * On a machine with memory to spare, V8 lets garbage reach several times the live heap. A long log would get it there.
 * Load large bundles first: once a flag has changed, V8 refuses their caches.
 */
export function keepHeapSmall(): void {
  setFlagsFromString('--heap-growing-percent=40');
}
