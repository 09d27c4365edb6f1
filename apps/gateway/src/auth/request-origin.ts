import type { FastifyRequest } from 'fastify';

/**
 * Where a browser says that a request comes from; no page can change these headers. SameSite alone would not do: it
 * takes every port of a host, and every sibling domain, for the same site.
 */
export function originOf({ headers, host }: FastifyRequest, publicUrl: string): 'own' | 'foreign' | 'unstated' {
  const site = headers['sec-fetch-site'];
  if (site !== undefined) return site === 'same-origin' ? 'own' : 'foreign';
  if (headers.origin === undefined) return 'unstated';
  if (!URL.canParse(headers.origin)) return 'foreign';
  const origin = new URL(headers.origin);
  return origin.host === host || origin.origin === new URL(publicUrl).origin ? 'own' : 'foreign';
}
