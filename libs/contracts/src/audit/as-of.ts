import type { Endpoint } from '../endpoint';

const HAS_HISTORY = /^\/v4\/(templates?|registry|pipelines?|jobs|events|builds|stages)(\/|$)/;
// These answer from something other than their service's own events.
const PRESENT_ONLY =
  /\/(logs|artifacts|caches|metrics|usage|secrets|tokens|badge|impact|deliveries|provenance|configuration|replay|credential|files|data|stream)(\/|$)/;

/** Whether the route takes `?asOf=TIME`, and then answers as it would have at that time. */
export function supportsAsOf({ method, path, service }: Endpoint): boolean {
  const ownsHistory = service === 'templates' || service === 'workflow' || service === 'metadata';
  return method === 'GET' && ownsHistory && HAS_HISTORY.test(path) && !PRESENT_ONLY.test(path);
}
