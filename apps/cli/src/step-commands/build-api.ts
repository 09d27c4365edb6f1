import { exchange, type HttpRequest, textOf } from './http';

/** Reads a route of Pawl's or Screwdriver's API, as a build does. There is no default address. */
export function apiReader(url: string | undefined, token: string | undefined): (route: string) => Promise<string> {
  if (!url) throw new Error('SD_API_URL is not set, so there is no server to ask.');
  const request: HttpRequest = { headers: token ? { authorization: `Bearer ${token}` } : {}, persist: true };
  return (route) => exchange(`${url.replace(/\/*$/, '/')}${route}`, request, textOf);
}
