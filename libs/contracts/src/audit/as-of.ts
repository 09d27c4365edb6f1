import type { Endpoint } from '../endpoint';

const HAS_HISTORY = /^\/v4\/(templates?|registry|pipelines?|jobs|events|builds|stages)(\/|$)/;
// These answer from something other than their service's own events, or only to a build that has not ended.
const PRESENT_ONLY =
  /\/(logs|artifacts|caches|run-data|inputs|metrics|usage|secrets|tokens|badge|provenance|configuration|replay)(\/|$)/;

/** Whether the route takes `?asOf=TIME`, and then answers as it would have at that time. */
export function supportsAsOf({ method, path, service }: Endpoint): boolean {
  const ownsHistory = service === 'templates' || service === 'workflow' || service === 'metadata';
  return method === 'GET' && ownsHistory && HAS_HISTORY.test(path) && !PRESENT_ONLY.test(path);
}
