import { ApiClient } from '@pawl/api-client';

export const DEFAULT_PORT = 8080;

/** The server that PAWL_URL names or, inside a build, the one that runs the build. A token goes only to its own server. */
export function connect(): ApiClient {
  const { PAWL_URL, PAWL_TOKEN, SD_API_URL, SD_TOKEN } = process.env;
  if (SD_API_URL && !PAWL_URL) return new ApiClient(SD_API_URL, SD_TOKEN);
  return new ApiClient(PAWL_URL || `http://127.0.0.1:${DEFAULT_PORT}`, PAWL_TOKEN);
}
